// The paper's lock: one 64-bit word at each rank, changed only by atomic operations. Its lower half counts the shared
// holders, and bit 32 marks an exclusive one. A rank that finds it taken tries again.
//
// As printed, either kind can keep the other out for ever, so two things are added. A rank that has failed to lock
// exclusively sets bit 33, which turns newcomers away; and one that has often failed to share stays in the count.
import { Memory, Region, type LockMode, type WindowContext } from '../../../core/index.js';
import { atomicCode } from '../atomics.js';
import type { AtomicOptions } from '../options.js';
import { Match, type Initiator } from './initiator.js';

const EXCLUSIVE = 1n << 32n;
const WANTED = 1n << 33n;
const POLITE_TRIES = 6;
/** In milliseconds. */
const [SHORTEST_PAUSE, LONGEST_PAUSE] = [0.02, 8];

export class LockWord {
  constructor(
    private readonly initiator: Initiator,
    private readonly window: WindowContext,
    private readonly rank: number,
  ) {}

  lock(mode: LockMode): void {
    if (mode === 'shared') this.share();
    else this.take();
  }

  unlock(mode: LockMode): void {
    if (mode === 'shared') this.update('unlock', 'sum', -1n);
    else this.update('unlock', 'maskedSwap', 0n, EXCLUSIVE);
  }

  private share(): void {
    let tries = 0;
    for (; tries < POLITE_TRIES; this.pause(tries++)) {
      if (this.update('lock', 'sum', 1n) < EXCLUSIVE) return;
      this.update('lock-undo', 'sum', -1n);
    }
    for (let change = 1n; (this.update('lock', 'sum', change) & EXCLUSIVE) !== 0n; change = 0n) this.pause(tries++);
  }

  private take(): void {
    for (let tries = 0, free = 0n; this.update('lock', 'compareSwap', EXCLUSIVE, free) !== free; free = WANTED) {
      this.update('lock-want', 'bor', WANTED);
      this.pause(tries++);
    }
  }

  /** Ranks that pause alike would keep colliding. */
  private pause(tries: number): void {
    const longest = Math.min(SHORTEST_PAUSE * 2 ** tries, LONGEST_PAUSE);
    this.window.waitUntil(() => false, longest * (0.5 + Math.random() / 2));
  }

  /** Applies an atomic operation to the word, and returns what it held. */
  private update(step: string, op: AtomicOptions['op'], value: bigint, operand = 0n): bigint {
    const words = BigInt64Array.of(operand, value, 0n);
    let done = false;
    this.initiator.start(this.rank, {
      step: `rma-${step}`,
      match: Match.LockWord,
      offset: 0,
      data: Region.over(words, 8, 8),
      into: Region.over(words, 16, 8),
      atomic: atomicCode(op, BigInt64Array),
      operand: new Memory(words.buffer),
      ended: () => (done = true),
    });
    this.window.waitUntil(() => done);
    return words[2];
  }
}
