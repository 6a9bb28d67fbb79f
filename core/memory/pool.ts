import { copyToMemory } from './dense-copy.js';
import { Memory } from './memory.js';

/**
 * Room borrowed from a `BlockPool`.
 * @group Plugins
 */
export interface PoolBlock {
  /** The memory that holds it. */
  readonly memory: Memory;
  /** Its first byte in `memory`, a multiple of 64. */
  readonly at: number;
  /** Its size, at least what was asked for. */
  readonly bytes: number;
}

const SMALLEST_BLOCK = 64;
const SLAB_BYTES = 64 * 1024;
const LARGEST_KEPT = 16 * 2 ** 20;
/** Idle blocks of one size beyond this many bytes are left to the garbage collector. */
const KEPT_BYTES_PER_SIZE = 32 * 2 ** 20;

/**
 * Lends private memory in sizes that are powers of two, and reuses it: a new `ArrayBuffer` costs about a microsecond,
 * and a page fault for each page touched. Blocks are not zeroed.
 * @group Plugins
 */
export class BlockPool {
  private readonly idle: PoolBlock[][] = Array.from({ length: 32 }, () => []);

  /** Borrows at least `bytes`, which must be under 2 GiB. */
  take(bytes: number): PoolBlock {
    if (bytes > LARGEST_KEPT) return { memory: Memory.allocate(bytes), at: 0, bytes };
    const order = 32 - Math.clz32(Math.max(bytes, SMALLEST_BLOCK) - 1);
    const idle = this.idle[order];
    if (idle.length === 0) {
      const size = 2 ** order;
      const memory = Memory.allocate(Math.max(size, SLAB_BYTES));
      for (let at = memory.u8.length - size; at >= 0; at -= size) idle.push({ memory, at, bytes: size });
    }
    return idle.pop()!;
  }

  /** Borrows a block and fills it with a copy of `bytes` bytes from byte `at` of `source`. */
  keep(source: Memory, at: number, bytes: number): PoolBlock {
    const block = this.take(bytes);
    if (bytes % 4 === 0) copyToMemory(source.i32, at, bytes, block.memory, block.at);
    else copyToMemory(source.u8, at, bytes, block.memory, block.at);
    return block;
  }

  /** Returns a block, which the caller must not touch again. */
  give(block: PoolBlock): void {
    if (block.bytes > LARGEST_KEPT) return;
    const idle = this.idle[31 - Math.clz32(block.bytes)];
    if (idle.length * block.bytes < KEPT_BYTES_PER_SIZE) idle.push(block);
  }
}
