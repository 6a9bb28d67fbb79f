import { IN_PLACE, MpiError, Op, Win } from '../../core/index.js';
import type { Communicator, TypedArray, TypedArrayClass } from '../../core/index.js';
import { Allocator, type Span } from './allocator.js';
import { checkArray, checkIndex, checkPe, show } from './elements.js';

/** What a PE proposes when its own arguments are wrong. Sizes are proposed as they are, and blocks to free below this. */
const INVALID = -1;

/** The symmetric heap: one window, in bytes, whose epoch lasts as long as it does. */
export class Heap {
  readonly window: Win<Uint8Array>;
  open = true;
  private readonly allocator: Allocator;
  private readonly blocks = new Map<TypedArray, Span>();
  private readonly buffer: ArrayBufferLike;
  private readonly base: number;
  /** No block has reached beyond this, so the rest is still zero and need not be touched. */
  private touched = 0;

  constructor(
    readonly comm: Communicator,
    private readonly size: number,
  ) {
    this.agree(size, 'Shmem.init');
    this.window = Win.allocate(comm, Uint8Array, size);
    this.window.name = 'the symmetric heap';
    this.window.lockAll({ noCheck: true });
    this.allocator = new Allocator(size);
    this.buffer = this.window.local.buffer;
    this.base = this.window.local.byteOffset;
  }

  admit(call: string): void {
    if (this.open) return;
    throw new MpiError('MPI_ERR_OTHER', 'SHMEM has been finalized.', 'Make the call before finalize.', { call });
  }

  /** Where a symmetric array lies in the heap of a PE. */
  locate(array: TypedArray, pe: number, call: string): number {
    this.admit(call);
    checkPe(pe, this.comm.size, call);
    checkArray(array, 'symmetric array', call);
    const isOurs = array.buffer === this.buffer;
    const start = array.byteOffset - this.base;
    if (isOurs && this.allocator.holds(start, array.byteLength)) return start;
    const problem = isOurs ? 'The array was freed, or runs past its allocation.' : 'The array is not symmetric.';
    throw new MpiError('MPI_ERR_BUFFER', problem, 'Pass one from malloc or calloc, or a subarray of it.', { call });
  }

  locateElement(array: TypedArray, index: number, pe: number, call: string): number {
    const start = this.locate(array, pe, call);
    checkIndex(array, index, call);
    return start + index * array.BYTES_PER_ELEMENT;
  }

  allocate<T extends TypedArray>(type: TypedArrayClass<T>, length: number, call: 'malloc' | 'calloc'): T {
    this.admit(call);
    const isValid = typeof type === 'function' && type.BYTES_PER_ELEMENT > 0 && Number.isSafeInteger(length);
    const bytes = isValid && length >= 0 ? length * type.BYTES_PER_ELEMENT : INVALID;
    const block = bytes === INVALID ? undefined : this.allocator.allocate(bytes);
    // Before the PEs meet, since from then on others may write here.
    if (block && call === 'calloc') this.window.local.fill(0, block.start, Math.min(block.end, this.touched));
    try {
      this.agree(bytes, call, () => {
        const problem = `The class is ${show(type)} and the length ${show(length)}.`;
        return new MpiError('MPI_ERR_ARG', problem, `Call it as in ${call}(Float64Array, 1000).`, { call });
      });
    } catch (error) {
      if (block) this.allocator.free(block);
      throw error;
    }
    if (block === undefined) throw this.exhausted(bytes, call);
    this.touched = Math.max(this.touched, block.end);
    const array = new type(this.buffer, this.base + block.start, length);
    this.blocks.set(array, block);
    return array;
  }

  free(array: TypedArray): void {
    const call = 'free';
    this.admit(call);
    const block = this.blocks.get(array);
    this.window.flushAll();
    this.agree(block ? INVALID - 1 - block.start : INVALID, call, () => {
      const remedy = 'Pass the very array that malloc or calloc returned, once.';
      return new MpiError('MPI_ERR_BUFFER', 'The array is not an allocation of the symmetric heap.', remedy, { call });
    });
    this.blocks.delete(array);
    this.allocator.free(block!);
  }

  /** A barrier that throws on every PE unless all propose the same, and so keeps their heaps alike. */
  private agree(proposal: number, call: string, invalid?: () => MpiError): void {
    const extremes = Float64Array.of(proposal, -proposal);
    this.comm.allreduce(IN_PLACE, extremes, Op.MAX);
    if (proposal === INVALID) throw invalid!();
    if (extremes[0] === -extremes[1]) return;
    const remedy = 'Make the same call on every PE, with the same size or array.';
    throw new MpiError('MPI_ERR_ARG', 'The PEs disagree about the symmetric heap.', remedy, { call });
  }

  private exhausted(bytes: number, call: string): MpiError {
    const { size, allocator } = this;
    const problem = `The symmetric heap of ${size} bytes has no room for ${bytes}; its largest free block has ${allocator.largestHole}.`;
    return new MpiError('MPI_ERR_NO_MEM', problem, 'Free arrays, or raise the setting shmem.symmetricSize.', { call });
  }
}
