import type { SelectionRule } from '../../core/index.js';
import type { TableSettings } from './settings.js';

/** How one system's MPI chose its collective algorithms. What it leaves open falls to MPICH's table. */
export interface System {
  readonly description: string;
  /** Where its settings differ from those that leave the table as it is. */
  readonly defaults?: Partial<TableSettings>;
  /** Its own rows, which `collectives.optOff` leaves out. Those with a placement count as node-aware. */
  readonly optimised: readonly SelectionRule[];
  /** Whether `bcastOnlyTree` spares communicators whose size is a power of two. */
  readonly scattersOnPowersOfTwo?: boolean;
}
