import type { Memory, Region, WindowContext } from '../../../core/index.js';
import { PortalId } from '../../portals/mpi/bits.js';
import type { Site } from '../../portals/mpi/site.js';
import { Outgoing } from '../../portals/nic/messages.js';
import { Kind, NO_BYTES, routeOf, TableId } from '../../portals/nic/wire.js';

/** Requests that may be unanswered before the caller waits, which bounds the memory of both sides. */
const MOST_UNANSWERED = 1024;

/** The lower match bits of a window's entries. The upper ones are its number. */
export const enum Match {
  Memory,
  LockWord,
}

/** One put, get or atomic operation on contiguous bytes of a target. */
interface Transfer {
  /** Its name in events. */
  readonly step: string;
  readonly match: Match;
  readonly offset: number;
  readonly data: Region | undefined;
  readonly into: Region | undefined;
  /** The code of an atomic operation. */
  readonly atomic?: number;
  /** Begins with the bits that a conditional swap expects, or that a masked one replaces. */
  readonly operand?: Memory;
  /** A full event, for a caller that needs to know of this one's end. */
  readonly ended?: () => void;
}

function kindOf({ atomic, into }: Transfer): Kind {
  if (atomic === undefined) return into === undefined ? Kind.Put : Kind.Get;
  return into === undefined ? Kind.Atomic : Kind.FetchAtomic;
}

/**
 * Starts the requests of one window, and counts their acknowledgements and replies. A count does not say which have
 * ended, so every flush waits for all of them, whatever their targets.
 */
export class Initiator {
  private started = 0;
  private counted = 0;

  constructor(
    private readonly site: Site,
    private readonly window: WindowContext,
  ) {}

  get idle(): boolean {
    return this.counted === this.started;
  }

  /** Waits, if need be, until more may be started. */
  makeRoom(): void {
    if (this.started - this.counted < MOST_UNANSWERED) return;
    this.window.waitUntil(() => this.started - this.counted <= MOST_UNANSWERED / 2);
  }

  start(rank: number, transfer: Transfer): void {
    const { step, match, data, into, operand, ended } = transfer;
    const { peers, numbers } = this.window;
    const { bytes } = data ?? into!;
    const route = routeOf(kindOf(transfer), TableId.Mpi, PortalId.Window, 0, transfer.atomic);
    const answered = (): void => {
      this.counted++;
      ended?.();
    };
    const message = new Outgoing(peers[rank], route, numbers[rank], match, data ?? NO_BYTES, bytes, { answered });
    message.offset = transfer.offset;
    message.into = into ?? NO_BYTES;
    if (operand !== undefined) [message.headerLow, message.headerHigh] = operand.i32;
    this.started++;
    this.site.steps.note('out', step, peers[rank], bytes);
    this.site.nic.submit(message, true);
  }
}
