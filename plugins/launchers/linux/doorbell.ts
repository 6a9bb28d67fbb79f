// Doorbells that work between processes, and that a network can ring: a shared word says whether the rank is about to
// sleep, and a byte in a pipe wakes it.
import { native, type Doorbell, type WorkSigns } from '../../../core/index.js';
import { checked, libc } from './libc.js';

const ARMED = 1;
const EPOLL_CLOEXEC = 0o2000000;
const EPOLL_ADD = 1;
const EPOLL_DELETE = 2;
const EPOLLIN = 1;
const LONGEST_WAIT = 2 ** 31 - 1;
const BYTE = new Uint8Array(1);

/** Another rank's bell, which this one can only ring. */
export class PeerDoorbell implements Doorbell {
  private readonly write = libc().write;

  /** `pipe` is the end to write to. */
  constructor(
    private readonly words: Int32Array,
    private readonly index: number,
    private readonly pipe: number,
  ) {}

  ring(): void {
    const { words, index } = this;
    if (Atomics.load(words, index) === ARMED && Atomics.exchange(words, index, 0) === ARMED) {
      this.write(this.pipe, BYTE, 1);
    }
  }

  arm(): never {
    throw new TypeError("A rank cannot sleep on another rank's doorbell.");
  }

  sleep(): never {
    return this.arm();
  }

  sleepAsync(): never {
    return this.arm();
  }
}

/** A rank's own bell. One epoll set holds its pipe and all that it watches, for blocking sleep and the event loop. */
export class PipeDoorbell implements Doorbell {
  readonly signs: WorkSigns;
  private readonly libc = libc();
  private readonly epoll = checked(this.libc.epollCreate(EPOLL_CLOEXEC), 'epoll_create1');
  /** Room for an epoll_event on any system. Only the mask in front is ever used. */
  private readonly event = new Int32Array(4);
  private readonly scrap = new Uint8Array(64);
  /** Armed until this thread learns otherwise. Unlike the shared word, another thread can wait on it. */
  private readonly believedArmed = new Int32Array(new SharedArrayBuffer(4));
  private sleepers: (() => void)[] = [];
  private listening = false;
  private readonly listen = native.whenReadable(this.epoll, () => {
    this.listening = false;
    if (this.sleepers.length === 0) return;
    this.sleep(0);
    this.listenForSleepers();
  });

  /** `pipe` is the end to read from. */
  constructor(
    private readonly words: Int32Array,
    private readonly index: number,
    private readonly pipe: number,
  ) {
    this.signs = { words: this.believedArmed, index: 0, descriptor: this.epoll };
    this.watch(pipe);
  }

  private get armed(): boolean {
    return Atomics.load(this.words, this.index) === ARMED;
  }

  ring(): void {
    if (this.believedArmed[0] !== ARMED) return;
    Atomics.store(this.words, this.index, 0);
    Atomics.store(this.believedArmed, 0, 0);
    Atomics.notify(this.believedArmed, 0);
    if (this.sleepers.length > 0) for (const wake of this.sleepers.splice(0)) wake();
  }

  arm(): void {
    this.believedArmed[0] = ARMED;
    Atomics.store(this.words, this.index, ARMED);
  }

  sleep(milliseconds: number): void {
    const { libc, epoll, event, scrap } = this;
    const ready = libc.epollWait(epoll, event, 1, this.armed ? Math.min(Math.ceil(milliseconds), LONGEST_WAIT) : 0);
    // A byte may be left over from a ring that this rank did not sleep through, so it proves nothing by itself.
    const watchedIsReady = ready > 0 && libc.read(this.pipe, scrap, scrap.length) <= 0;
    if (watchedIsReady || !this.armed) this.ring();
  }

  sleepAsync(): Promise<unknown> {
    if (!this.armed) return Promise.resolve();
    return new Promise<void>((resolve) => {
      this.sleepers.push(resolve);
      this.listenForSleepers();
    });
  }

  watch(descriptor: number): () => void {
    const control = (operation: number): number =>
      this.libc.epollControl(this.epoll, operation, descriptor, Int32Array.of(EPOLLIN, 0, 0, 0));
    checked(control(EPOLL_ADD), 'epoll_ctl');
    return () => void control(EPOLL_DELETE);
  }

  private listenForSleepers(): void {
    if (this.listening || this.sleepers.length === 0) return;
    this.listening = true;
    this.listen.once();
  }
}
