import { Keyval, Memory, Win, type PoolBlock, type Communicator, type MpiError } from '../../core/index.js';

let key: Keyval<SharedBuffers> | undefined;

/**
 * The two halves of every aggregator's buffer, in memory that all ranks can address. Only a blocking collective call
 * uses them, so the files of one communicator share them, and fresh pages are not paid for with every file.
 */
export class SharedBuffers {
  private halves = new Map<number, PoolBlock[]>();
  private halfBytes = 0;
  private impossible = false;

  /** Those of the files that are opened on a communicator. */
  static of(parent: Communicator): SharedBuffers {
    key ??= Keyval.create();
    if (parent.getAttr(key) === undefined) parent.setAttr(key, new SharedBuffers());
    return parent.getAttr(key)!;
  }

  /** Collective. Whether some ranks have halves of some size, which are made if need be. */
  provide(comm: Communicator, aggregators: readonly number[], halfBytes: number): boolean {
    if (this.impossible) return false;
    if (halfBytes <= this.halfBytes && aggregators.every((rank) => this.halves.has(rank))) return true;
    const bytes = 8 * Math.ceil(halfBytes / 8);
    let window: Win<Uint8Array>;
    try {
      window = Win.allocateShared(comm, Uint8Array, aggregators.includes(comm.rank) ? 2 * bytes : 0);
    } catch (error) {
      const { code } = error as MpiError;
      this.impossible = code === 'MPI_ERR_RMA_SHARED';
      if (this.impossible || code === 'MPI_ERR_NO_MEM') return false;
      throw error;
    }
    const halvesOf = ({ buffer, byteOffset }: Uint8Array): PoolBlock[] =>
      [0, bytes].map((at) => ({ memory: new Memory(buffer, byteOffset + at, bytes), at: 0, bytes }));
    this.halves = new Map(aggregators.map((rank) => [rank, halvesOf(window.sharedQuery(rank))]));
    this.halfBytes = bytes;
    // The memory lasts for as long as it is referred to.
    window.free();
    return true;
  }

  halfOf(aggregator: number, turn: number): PoolBlock {
    return this.halves.get(aggregator)![turn % 2];
  }
}
