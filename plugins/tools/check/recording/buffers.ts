import type { Region } from '../../../../core/index.js';
import type { FindingPlace } from '../../common/finding.js';
import { changedBuffer, sampleOf } from '../checks/buffer-changed.js';
import { overlappingBuffers, repeatedBytes, type BufferUse } from '../checks/buffer-overlap.js';
import { coverOf } from '../spans.js';
import type { Journal } from './journal.js';

/** A new buffer is compared with this many of those in use in the same memory. */
const MOST_COMPARED = 1024;

/** The buffers that a call reads, and those that it fills. */
export interface CallBuffers {
  readonly reads?: readonly Region[];
  readonly writes?: readonly Region[];
  /** Whether the call itself allows for its buffers to coincide. */
  readonly mayAlias?: boolean;
  /** Whether a later call may come with this very object. */
  readonly recurs?: boolean;
}

/** Keeps track of the memory that operations in progress own. */
export class Buffers {
  private readonly inUse = new Map<ArrayBufferLike, Set<BufferUse>>();

  /** The buffers of repeated calls that have been checked against each other. */
  private readonly checked = new WeakMap<CallBuffers, BufferUse[]>();

  constructor(private readonly journal: Journal) {}

  /** Checks the buffers of a call against each other and against those in use. */
  check(buffers: CallBuffers, at: FindingPlace): BufferUse[] {
    const earlier = this.inUse.size === 0 ? this.checked.get(buffers) : undefined;
    if (earlier !== undefined && earlier[0]?.at === at) return earlier;
    const { reads = [], writes = [], mayAlias } = buffers;
    const uses = [...reads, ...writes].map((region, index): BufferUse => {
      const { data, type, origin, count } = region;
      const cover = coverOf(type, data.byteOffset + origin, { count });
      return { region, cover, writes: index >= reads.length, at };
    });
    for (const [index, use] of uses.entries()) {
      const memory = use.region.data.buffer;
      const own = mayAlias ? [] : uses.slice(0, Math.min(index, MOST_COMPARED));
      const others = own.filter(({ region }) => region.data.buffer === memory);
      for (const other of this.inUse.get(memory) ?? []) if (others.push(other) >= MOST_COMPARED) break;
      this.journal.report(repeatedBytes(use) ?? overlappingBuffers(use, others));
    }
    if (buffers.recurs) this.checked.set(buffers, uses);
    return uses;
  }

  /** Marks buffers as in use. Returns what ends that, given whether the operation may have read them until now. */
  hold(uses: readonly BufferUse[]): (untilNow: boolean) => void {
    const held = uses.map((use) => {
      const memory = use.region.data.buffer;
      this.inUse.set(memory, (this.inUse.get(memory) ?? new Set<BufferUse>()).add(use));
      // In a call in place, the operation itself changes what it sends.
      const filled = uses.some(({ writes, region }) => writes && region.data.buffer === memory);
      return { use, memory, sample: filled ? undefined : sampleOf(use.region) };
    });
    return (untilNow) => {
      for (const { use, memory, sample } of held) {
        const others = this.inUse.get(memory)!;
        if (others.delete(use) && others.size === 0) this.inUse.delete(memory);
        if (untilNow && sample !== undefined) this.journal.report(changedBuffer(use, sample));
      }
    };
  }
}
