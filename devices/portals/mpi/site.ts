import { ANY_SOURCE, type DeviceContext } from '../../../core/index.js';
import { Steps } from '../../common/steps.js';
import { Entry, rulesOf, UNLIMITED } from '../nic/entry.js';
import { Outgoing } from '../nic/messages.js';
import type { Nic } from '../nic/nic.js';
import type { Table } from '../nic/portal.js';
import { Kind, NO_BYTES, routeOf, TableId } from '../nic/wire.js';
import { PortalId } from './bits.js';
import type { Design } from './design.js';

/** The notices that ranks put to each other's signal portal. Each carries one number. */
export const enum Signal {
  /** Credit is given back. */
  Credit,
  /** A buffer that was registered for bypass is no longer. */
  Deregister,
  /** A rank that was refused has nothing more in flight. */
  Quiet,
  /** The portal is enabled again; the number is 1 if it has room. */
  Resume,
}

/** What all parts of one rank's MPI on Portals use. */
export class Site {
  readonly rank: number;
  readonly table: Table;
  readonly steps: Steps;

  constructor(
    readonly context: DeviceContext,
    readonly design: Design,
    readonly nic: Nic,
  ) {
    this.rank = context.job.rank;
    this.table = nic.tables[TableId.Mpi];
    this.steps = new Steps(context.events, design.device);
  }

  /** The portal that takes the messages of a context. */
  receivePortal(context: number): number {
    return this.design.portalPerContext ? PortalId.Receive + context : PortalId.Receive;
  }

  /** Puts no data, only match bits and an offset. */
  notify(peer: number, portal: PortalId, bits: number, offset: number): void {
    const put = new Outgoing(peer, routeOf(Kind.Put, TableId.Mpi, portal), 0, bits, NO_BYTES, 0, undefined);
    put.offset = offset;
    this.nic.submit(put, false);
  }

  signal(peer: number, signal: Signal, value: number): void {
    this.notify(peer, PortalId.Signal, signal, value);
  }

  onSignal(signal: Signal, handler: (peer: number, value: number) => void): void {
    const entry = new Entry(
      ANY_SOURCE,
      0,
      signal,
      0,
      0,
      { rules: rulesOf({}), end: (_, { source, offset }) => handler(source, offset) },
      undefined,
    );
    entry.threshold = UNLIMITED;
    entry.linkTo(this.table.portal(PortalId.Signal).priority);
  }
}
