import type { Doorbell, Memory } from '../../../core/index.js';

/**
 * A shared word by which ranks ask to be woken when something is freed. A waiter asks and then looks once more; the
 * other side frees with an atomic store and then grants.
 */
export class WakeRequest {
  private readonly words: Int32Array;
  private readonly index: number;

  /** `bells` are those of every rank that might ask. */
  constructor(
    memory: Memory,
    at: number,
    private readonly bells: readonly Doorbell[],
  ) {
    this.words = memory.i32;
    this.index = at >> 2;
  }

  get asked(): boolean {
    return Atomics.load(this.words, this.index) !== 0;
  }

  ask(): void {
    if (!this.asked) Atomics.store(this.words, this.index, 1);
  }

  grant(): void {
    if (!this.asked) return;
    Atomics.store(this.words, this.index, 0);
    for (const bell of this.bells) bell.ring();
  }
}
