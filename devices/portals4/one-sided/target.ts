import { Memory, Op, Region } from '../../../core/index.js';
import type { LockMode, TypedArrayClass, WindowAccess, WindowContext, WindowTarget } from '../../../core/index.js';
import { atomicCode, MAX_ATOMIC_BYTES } from '../atomics.js';
import type { AtomicOptions } from '../options.js';
import { Match, type Initiator } from './initiator.js';
import type { LockWord } from './lock-word.js';

const RUNS_AT_A_TIME = 256;
const ZEROS = Region.allocate(MAX_ATOMIC_BYTES);
const UNSIGNED: Record<number, TypedArrayClass> = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: BigUint64Array };

/** The code of the atomic operation that carries out an access, if the interface has one that agrees with `Op`. */
function atomicFor({ op, type }: WindowAccess): number | undefined {
  const { arrayClass, size, name } = type.element!;
  if (arrayClass?.BYTES_PER_ELEMENT !== size) return undefined;
  // These three work on bits, whatever they stand for.
  if (op === undefined) return atomicCode('compareSwap', UNSIGNED[size]);
  if (op === Op.REPLACE) return atomicCode('swap', UNSIGNED[size]);
  if (op === Op.NO_OP) return atomicCode('bor', UNSIGNED[size]);
  if ((op === Op.MAX || op === Op.MIN) && name.startsWith('FLOAT')) return undefined;
  return atomicCode(op.name.toLowerCase() as AtomicOptions['op'], arrayClass);
}

/** Gives each contiguous run of the target, with its position in the packed stream. */
function forEachRun(access: WindowAccess, visit: (offset: number, from: number, bytes: number) => void): void {
  const { offset, type, count, bytes } = access;
  if (type.dense) return visit(offset + type.trueLb, 0, bytes);
  for (let from = 0; from < bytes;) {
    const { offsets, lengths } = type.flatten({ count, start: from, end: bytes, maxBlocks: RUNS_AT_A_TIME });
    for (let i = 0; i < lengths.length; from += lengths[i++]) visit(offset + offsets[i], from, lengths[i]);
  }
}

/** Turns operations into Portals requests, one for each run. What Portals cannot do goes the core's way. */
export class CountedTarget implements WindowTarget {
  private readonly generic: WindowTarget;
  /** Whether the last atomic operation went the core's way. The two ways are not ordered with each other. */
  private wasGeneric = false;

  constructor(
    private readonly initiator: Initiator,
    private readonly window: WindowContext,
    private readonly rank: number,
    private readonly word: LockWord | undefined,
  ) {
    this.generic = window.generic(rank);
  }

  start(access: WindowAccess): void {
    const { window } = this;
    if (this.rank === window.rank || window.local === undefined) return this.generic.start(access);
    if (access.kind === 'put' || access.kind === 'get') return this.transfer(access, undefined);
    if (!window.sole) return this.generic.start(access);
    const atomic = atomicFor(access);
    if (this.wasGeneric !== (atomic === undefined)) window.waitUntil(() => this.isComplete(true));
    this.wasGeneric = atomic === undefined;
    if (this.wasGeneric) this.generic.start(access);
    else this.transfer(access, atomic);
  }

  isComplete(remotely: boolean): boolean {
    return this.initiator.idle && this.generic.isComplete(remotely);
  }

  lock(mode: LockMode): void {
    (this.word ?? this.generic).lock(mode);
  }

  unlock(mode: LockMode): void {
    this.window.waitUntil(() => this.isComplete(true));
    (this.word ?? this.generic).unlock(mode);
  }

  private transfer(access: WindowAccess, atomic: number | undefined): void {
    const { kind, origin, result, compare } = access;
    const step = atomic === undefined ? `rma-${kind}` : 'rma-atomic';
    const operand = compare && Memory.allocate(8);
    compare?.pack(0, compare.bytes, operand!, 0);
    let left = access.bytes;
    forEachRun(access, (offset, from, runBytes) => {
      const piece = atomic === undefined ? runBytes : MAX_ATOMIC_BYTES;
      for (let done = 0; done < runBytes; done += piece) {
        const bytes = Math.min(piece, runBytes - done);
        this.initiator.makeRoom();
        this.initiator.start(this.rank, {
          step,
          match: Match.Memory,
          offset: offset + done,
          data: kind === 'get' ? undefined : (origin?.slice(from + done, bytes) ?? ZEROS.slice(0, bytes)),
          into: result?.slice(from + done, bytes),
          atomic,
          operand,
          ended: () => (left -= bytes) === 0 && access.complete(),
        });
      }
    });
  }
}
