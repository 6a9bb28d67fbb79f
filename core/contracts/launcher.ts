/**
 * What the person who started the job chose, by flags or by the options of `launch`. It outranks `init`'s options.
 * @group Plugins
 */
export interface LaunchChoices {
  /** The device that carries all traffic. */
  readonly device?: string;
  /** The fabric that devices run on. */
  readonly fabric?: string;
  /** The named stack to start from. */
  readonly stack?: string;
  /** The URLs of modules whose default export is a plugin, a list of plugins, or a function that returns either. */
  readonly plugins?: readonly string[];
  /** Settings by their full names, such as `smp.eagerLimit`. */
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
}

/**
 * How another thread of a rank's process can tell that the rank may have work.
 * @group Plugins
 */
export interface WorkSigns {
  /** Holds, in a `SharedArrayBuffer`, a word that is 1 while the bell is armed, and is notified when that ends. */
  readonly words: Int32Array;
  /** The index of that word. */
  readonly index: number;
  /** A descriptor that means work when it is readable, whatever the word says. */
  readonly descriptor?: number;
}

/**
 * What a thread needs to keep a computing rank's operations moving. It survives structured cloning.
 * @group Plugins
 */
export interface ProgressWatch {
  /** Tell whether the rank may have work. */
  readonly signs: WorkSigns;
  /** One shared word, which changes whenever the rank polls. */
  readonly polls: Int32Array;
  /** The JavaScript to evaluate in the rank's thread when it has work and does not poll. */
  readonly expression: string;
  /**
   * One shared word, to clear before an interrupt. The rank then stores the microseconds that it lost, and notifies.
   * It is negative once the rank has finalized.
   */
  readonly served: Int32Array;
  /** The part of its time that the rank may lose to interrupts, above 0 and up to 1. */
  readonly share: number;
}

/**
 * Lets a rank sleep until another has something for it. A sleeper arms its bell, looks for work once more, and sleeps;
 * a waker publishes the work first, with an atomic store, and then rings.
 * @group Plugins
 */
export interface Doorbell {
  /** Wakes the rank if its bell is armed, and disarms it. Costs one load otherwise. */
  ring(): void;
  /** Announces that the rank is about to sleep. */
  arm(): void;
  /** Blocks the thread until the bell is no longer armed, or the time is up. It may return early. */
  sleep(milliseconds: number): void;
  /** Resolves when the bell is no longer armed. It does not keep the event loop alive. */
  sleepAsync(): Promise<unknown>;
  /**
   * On a rank's own bell, in a job of processes: makes it ring whenever a file descriptor is readable, which is how a
   * network wakes the rank. Returns the function that undoes this.
   */
  watch?(descriptor: number): () => void;
  /** On a rank's own bell: what to look at while the rank computes. */
  readonly signs?: WorkSigns;
}

/**
 * Memory that the ranks of one host can all address.
 * @group Plugins
 */
export interface SharedMemory {
  /** The world ranks that share it, in ascending order, this one included. */
  readonly ranks: readonly number[];
  /** Allocates zeroed memory that can be offered to those ranks. */
  allocate(bytes: number): ArrayBufferLike;
  /** Whether a buffer can be offered. */
  owns(buffer: ArrayBufferLike): boolean;
  /** Makes a buffer available to a peer under a name that is not on offer to it already. Does not wait. */
  offer(peer: number, name: string, buffer: ArrayBufferLike): void;
  /** Takes what a peer offered under a name. It blocks until the offer is made, and no message moves meanwhile. */
  accept(peer: number, name: string): ArrayBufferLike;
  /** Gives all of `ranks` the same zeroed, page-aligned memory. Each must call it with the same arguments. */
  segment(name: string, bytes: number): ArrayBufferLike;
  /** The bell of one of `ranks`. */
  doorbellOf(peer: number): Doorbell;
}

/**
 * Where the ranks of a job run. Every rank sees the same placement.
 * @group Plugins
 */
export interface Placement {
  /** The number of ranks. */
  readonly size: number;
  /** The index of a rank's node. Nodes are numbered from 0. */
  nodeOf(rank: number): number;
  /** Whether two ranks can address the same memory. Ranks of different nodes can, if the nodes are on one machine. */
  sharesMemory(a: number, b: number): boolean;
}

/**
 * One rank's membership of a running job.
 * @group Plugins
 */
export interface Job extends Placement {
  /** This rank in the world. */
  readonly rank: number;
  /** What was chosen when the job was started. */
  readonly choices: LaunchChoices;
  /** The memory that this rank shares with its neighbours, and their doorbells. */
  readonly memory: SharedMemory;
  /**
   * Whether the job's ranks on this machine outnumber the cores that they may use.
   * @defaultValue whether `memory.ranks` do
   */
  readonly crowded?: boolean;
  /** 32 random bytes that all ranks of the job know, and that are in no command line or environment. */
  secret(): Uint8Array;
  /** Gives every rank the text of each, in rank order. It is slow, and meant for start-up: all ranks must call it. */
  exchange(text: string): Promise<string[]>;
  /** The name of a rank's host, for people to read. */
  hostOf?(rank: number): string;
  /** Has another thread of this process interrupt the rank whenever it computes while there is work. */
  watchOver?(watch: ProgressWatch): void;
  /** Ends every rank. */
  abort(code: number, reason: string): never;
  /** Reports that this rank has finalized. */
  leave(): void;
}

/**
 * Recognises one way of starting ranks, and joins the job that it started.
 * @group Plugins
 */
export interface Launcher {
  /** 0 if this rank was not started this way. Otherwise the launcher with the highest number is used. */
  priority(): number;
  /** Joins the job. */
  join(): Job | Promise<Job>;
}
