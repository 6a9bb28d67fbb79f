import type { Mpi } from 'tsmpi';

export const PEERS = ['MPICH', 'Open MPI', 'mpi4py'] as const;
export const C_PEERS = ['MPICH', 'Open MPI'] as const;
type Peer = (typeof PEERS)[number];
export type Side = 'tsmpi' | Peer;

export const KIB = 1024;
export const MIB = 1024 * KIB;

/** The work of one row on one rank. */
export interface Kernel {
  /** One timed iteration. A sample numbers its iterations from 0, and has an even number of them. */
  step(iteration: number): void;
  /** Runs after each sample, untimed. Tells whether the data is right, and wipes it for the next sample. */
  check(): boolean;
}

interface RowBase {
  /** Unique; the command line selects by it. */
  name: string;
  group: string;
  title: string;
  /** @default 2 */
  ranks?: number;
  /** The peers that run this row. @default C_PEERS */
  peers?: readonly Peer[];
  /** The ratio is tsmpi's figure over the best of these peers', its own in another row, or a time. @default C_PEERS */
  over?: readonly Peer[] | { row: string; speedUp?: boolean } | { seconds: number };
  /** The highest ratio that meets the target. */
  target?: number;
  /** Makes the row a point of the plot against message size, at this many bytes, and leaves it out of the table. */
  plottedAt?: number;
  /** Extra flags for each side's launcher. */
  flags?: Partial<Record<Side, readonly string[]>>;
}

/** A row that the harness times in a loop. */
export interface KernelRow extends RowBase {
  kernel(mpi: Mpi): Kernel;
  /** The same kernel in the peers' programs, as `name:argument`. */
  peerKernel?: string;
  /** How many of the reported operations one step holds. @default 1 */
  operations?: number;
  /** The same on every side, and for all rows of a job. @default 0.25 for each rank */
  warmUpSeconds?: number;
}

/** The part of a row that says what is timed. */
export type Work = Pick<KernelRow, 'kernel' | 'peerKernel' | 'operations'>;

/** A row that measures a whole program. */
export interface ProgramRow extends RowBase {
  /** The file's name, without `.ts` or `.c`. */
  program: string;
  /** Where tsmpi's program is. The peers' are always in bench/programs. @default 'bench/programs' */
  folder?: string;
  args?: readonly string[];
  /** Runs it under plain Node, where it starts ranks by itself. */
  isApplication?: boolean;
  unit: 'seconds' | 'bytes';
  /** Takes the figure from a finished run, and throws if the output is wrong. */
  read(output: string, seconds: number): number;
}

export type Row = KernelRow | ProgramRow;

export const ranksOf = (row: Row): number => row.ranks ?? 2;
export const sidesOf = (row: Row): Side[] => ['tsmpi', ...(row.peers ?? C_PEERS)];
