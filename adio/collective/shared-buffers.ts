import { Memory, Win, type Block, type Communicator, type MpiError } from '../../core/index.js';

/** The two halves of every aggregator's buffer, in memory that all ranks of a file can address. */
export class SharedBuffers {
  private window: Win<Float64Array> | undefined = undefined;
  private halves: Block[][] = [];
  private halfBytes = 0;
  private impossible = false;

  constructor(
    private readonly comm: Communicator,
    private readonly aggregators: readonly number[],
  ) {}

  /** Collective. Whether there are halves of some size, which are made if need be. */
  provide(halfBytes: number): boolean {
    if (this.impossible || halfBytes <= this.halfBytes) return !this.impossible;
    const { comm } = this;
    const doubles = Math.ceil(halfBytes / 8);
    this.window?.free();
    this.window = undefined;
    try {
      this.window = Win.allocateShared(comm, Float64Array, this.aggregators.includes(comm.rank) ? 2 * doubles : 0);
    } catch (error) {
      if (!['MPI_ERR_RMA_SHARED', 'MPI_ERR_NO_MEM'].includes((error as MpiError).code)) throw error;
      this.impossible = true;
      return false;
    }
    this.halfBytes = 8 * doubles;
    for (const rank of this.aggregators) {
      const { buffer, byteOffset } = this.window.sharedQuery(rank);
      const half = (at: number): Block => ({ memory: new Memory(buffer, at, 8 * doubles), at: 0, bytes: 8 * doubles });
      this.halves[rank] = [half(byteOffset), half(byteOffset + 8 * doubles)];
    }
    return true;
  }

  halfOf(aggregator: number, turn: number): Block {
    return this.halves[aggregator][turn % 2];
  }

  /** Collective. If `patient` is false, it gives up waiting for ranks that may never come. */
  free(patient: boolean): void {
    this.halves = [];
    if (patient) this.window?.free();
    else this.window?.[Symbol.dispose]();
  }
}
