import type { Memory } from '../memory/memory.js';
import type { Region } from '../memory/region.js';

/**
 * An operator, bound to the type of the items that it combines.
 * @group Plugins
 */
export interface Reduction {
  /** The packed size of an item. Cut data only at multiples of it. */
  readonly itemBytes: number;
  /** If false, operands must be combined in ascending rank order. */
  readonly commutative: boolean;
  /** Computes `inout = input op inout`. Both are dense and of one length. */
  apply(input: Region, inout: Region): void;
}

/**
 * The buffers of an operation that moves data.
 * @typeParam Send - One region, or a list with a block for each rank.
 * @typeParam Recv - Likewise.
 * @group Plugins
 */
export interface MovementCall<Send = Region, Recv = Region> {
  /** What this rank contributes. */
  readonly send: Send;
  /** Where its result goes. */
  readonly recv: Recv;
}

/**
 * An operation in which one rank is special.
 * @group Plugins
 */
export interface RootedCall {
  /** That rank. */
  readonly root: number;
}

/**
 * The arguments of a reduction. `send` and `recv` are dense, and may be the same bytes.
 * @group Plugins
 */
export interface ReductionCall {
  /** This rank's contribution, which must not be changed unless it is also `recv`. */
  readonly send: Region;
  /** Where the result goes. */
  readonly recv: Region;
  /** The operator. */
  readonly reduction: Reduction;
}

/**
 * The arguments of each collective operation, as its algorithms see them. The core has checked them and resolved
 * `IN_PLACE`. A buffer that counts only at the root is empty elsewhere. A list has one block for each rank.
 * @group Plugins
 */
export interface CollectiveCalls {
  /** No rank leaves before all have entered. */
  barrier: object;
  /** The root's `data` reaches every rank. */
  bcast: RootedCall & {
    /** What the root sends, and where the others receive it. */
    readonly data: Region;
  };
  /** The root's `recv` gets every rank's `send`, in rank order. */
  gather: MovementCall & RootedCall;
  /** A gather of blocks whose sizes only the root knows. */
  gatherv: MovementCall<Region, readonly Region[]> & RootedCall;
  /** Each rank's `recv` gets its block of the root's `send`. */
  scatter: MovementCall & RootedCall;
  /** A scatter of blocks whose sizes only the root knows. */
  scatterv: MovementCall<readonly Region[]> & RootedCall;
  /** Every `recv` gets every rank's `send`, in rank order. */
  allgather: MovementCall;
  /** An allgather of blocks of different sizes. */
  allgatherv: MovementCall<Region, readonly Region[]>;
  /** Block `j` of rank `i`'s `send` becomes block `i` of rank `j`'s `recv`. The two never overlap. */
  alltoall: MovementCall;
  /** An alltoall of blocks of different sizes. It also serves `alltoallw`. */
  alltoallv: MovementCall<readonly Region[], readonly Region[]>;
  /** The root's `recv` gets the combination of all contributions. */
  reduce: ReductionCall & RootedCall;
  /** Every `recv` gets the combination of all contributions. */
  allreduce: ReductionCall;
  /** Rank `i` gets the `i`th piece of the combination, of `sizes[i]` bytes. `send` and `recv` never overlap. */
  reduceScatter: ReductionCall & {
    /** The bytes of each rank's piece. */
    readonly sizes: readonly number[];
  };
  /** Rank `i` gets the combination of ranks 0 to `i`. */
  scan: ReductionCall;
  /** Rank `i` gets the combination of ranks 0 to `i - 1`. Rank 0's `recv` is left as it is. */
  exscan: ReductionCall;
}

/**
 * The name of a collective operation.
 * @group Plugins
 */
export type CollectiveOperation = keyof CollectiveCalls;

/**
 * The body of an algorithm. A bare `yield` waits for every transfer started so far, and so does the end of the body.
 * `yield n` waits until at most `n` are unfinished.
 * @group Plugins
 */
export type Steps = Generator<number | void, void, void>;

/**
 * The ranks that take part in one collective call, as one of them sees it.
 * @group Plugins
 */
export interface Team {
  /** This rank. */
  readonly rank: number;
  /** How many ranks there are. */
  readonly size: number;
  /** The ranks on each node, in ascending order. Nodes are in the order of their lowest ranks. */
  readonly nodes: readonly (readonly number[])[];
  /** The index in `nodes` of a rank's node. */
  nodeOf(rank: number): number;
  /** Starts sending to another rank. Messages between two ranks arrive in order. */
  send(data: Region, to: number): void;
  /** Starts receiving exactly `data.bytes` from another rank. */
  recv(data: Region, from: number): void;
  /** Dense memory, not zeroed, that lasts until the call ends. */
  scratch(bytes: number): Region;
}

/**
 * What an algorithm needs of a call. It is never chosen for a call that lacks it.
 * @group Plugins
 */
export interface AlgorithmRestrictions {
  /** The operator must be commutative. */
  readonly commutative?: boolean;
  /** The number of ranks must be a power of two. */
  readonly powerOfTwo?: boolean;
  /** All ranks must be on one node. */
  readonly oneNode?: boolean;
}

/**
 * The time of an algorithm, as multiples of three machine constants.
 * @group Plugins
 */
export interface AlgorithmCost {
  /** Of α, the time of an empty message. */
  readonly messages: number;
  /** Of β, the time to move a byte. */
  readonly bytesMoved: number;
  /** Of γ, the time to combine a byte. */
  readonly bytesCombined?: number;
}

/**
 * What every collective algorithm declares.
 * @group Plugins
 */
export interface AlgorithmIdentity<O extends CollectiveOperation = CollectiveOperation> {
  /** The operation that it carries out. */
  readonly operation: O;
  /** Its name among that operation's algorithms. */
  readonly name: string;
  /** What it needs of a call. */
  readonly restrictions?: AlgorithmRestrictions;
}

/**
 * An algorithm by messages. The same body serves the blocking, nonblocking and persistent call, and the simulator.
 * @group Plugins
 */
export interface MessageAlgorithm<O extends CollectiveOperation = CollectiveOperation> extends AlgorithmIdentity<O> {
  /**
   * Its time on `p` ranks, each on a node of its own, when a rank sends one message and receives one at a time.
   * `n` is the bytes of the vector in a broadcast or reduction, and otherwise of one block.
   */
  cost?(p: number, n: number): AlgorithmCost;
  /** One rank's part. */
  run(team: Team, call: CollectiveCalls[O]): Steps;
}

/**
 * The ranks of a communicator that all address the same memory, as one of them sees it. The team lasts as long as the
 * communicator, and is the same object for all of its algorithms.
 * @group Plugins
 */
export interface SharedTeam {
  /** This rank. */
  readonly rank: number;
  /** How many ranks there are. */
  readonly size: number;
  /** The program's name for the call in progress, for errors. */
  readonly callName: string;
  /** Gives every rank the same new, zeroed memory, aligned to at least 16 bytes. All ranks must call it. */
  segment(bytes: number): Memory;
  /**
   * Each rank's room for staging data, of 2 MiB. All ranks must call it.
   * A rank has one for all communicators, so it must not leave a call while others still use its workspace.
   */
  workspaces(): readonly Memory[];
  /** Blocks until `goal.done`, which may be a getter, and keeps the rank's messages moving meanwhile. */
  wait(goal: { readonly done: boolean }): void;
  /** Makes a waiting rank look at its goal again. Call it after the atomic store that the rank waits for. */
  wake(rank: number): void;
  /**
   * Writes a pointer to `data` for another rank, as 16 bytes at a multiple of 8. It is null, and the result false,
   * unless the data is dense and in shared memory, such as that of `mpi.alloc`.
   */
  expose(data: Region, rank: number, memory: Memory, at: number): boolean;
  /**
   * Follows a pointer that a rank wrote for this one; undefined if it is null. A rank's pointers must be followed in
   * the order that it wrote them, if at all.
   */
  reach(bytes: number, rank: number, memory: Memory, at: number): Region | undefined;
}

/**
 * An algorithm that works in shared memory. It serves only blocking calls whose ranks are all on one node.
 * @group Plugins
 */
export interface SharedAlgorithm<O extends CollectiveOperation = CollectiveOperation> extends AlgorithmIdentity<O> {
  /**
   * Runs on every rank at a communicator's first call that selects the algorithm, and returns one rank's part in each
   * such call. The function, and the memory that it holds, is dropped when the communicator is freed.
   */
  attach(team: SharedTeam): { serve(call: CollectiveCalls[O]): void }['serve'];
}

/**
 * One way to carry out a collective operation.
 * @group Plugins
 */
export type Algorithm<O extends CollectiveOperation = CollectiveOperation> = MessageAlgorithm<O> | SharedAlgorithm<O>;
