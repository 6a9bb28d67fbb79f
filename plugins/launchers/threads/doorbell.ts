import type { Doorbell, WorkSigns } from '../../../core/index.js';

const ARMED = 1;

/** A doorbell on one word of a `SharedArrayBuffer`. */
export class AtomicDoorbell implements Doorbell {
  /** Uses `words[index]`, which starts as 0. */
  constructor(
    private readonly words: Int32Array,
    private readonly index: number,
  ) {}

  get signs(): WorkSigns {
    return { words: this.words, index: this.index };
  }

  ring(): void {
    const { words, index } = this;
    if (Atomics.load(words, index) === ARMED && Atomics.exchange(words, index, 0) === ARMED) {
      Atomics.notify(words, index);
    }
  }

  arm(): void {
    Atomics.store(this.words, this.index, ARMED);
  }

  sleep(milliseconds: number): void {
    Atomics.wait(this.words, this.index, ARMED, milliseconds);
  }

  sleepAsync(): Promise<unknown> {
    return Promise.resolve(Atomics.waitAsync(this.words, this.index, ARMED).value);
  }
}
