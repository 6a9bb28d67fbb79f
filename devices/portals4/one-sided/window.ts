// Windows as in "Design, Implementation, and Performance Evaluation of MPI 3.0 on Portals 4.0". Each has two match
// entries, for its memory and for its lock word, and one counting event for all that this rank starts on it.
import { ANY_SOURCE, Region } from '../../../core/index.js';
import type { DeviceWindow, OneSided, WindowContext, WindowTarget } from '../../../core/index.js';
import { PortalId } from '../../portals/mpi/bits.js';
import type { Site } from '../../portals/mpi/site.js';
import { Entry, rulesOf, UNLIMITED } from '../../portals/nic/entry.js';
import { Initiator, Match } from './initiator.js';
import { LockWord } from './lock-word.js';
import { CountedTarget } from './target.js';

/** The target sees no events: its interface serves each request by itself. */
const OWNER = { rules: rulesOf({ get: true, localOffset: false, truncate: false }), end: () => undefined };

export function countedWindows(site: Site): OneSided {
  return { open: (window) => new CountedWindow(site, window) };
}

class CountedWindow implements DeviceWindow {
  private readonly initiator: Initiator;
  private readonly entries: Entry[] = [];

  constructor(
    private readonly site: Site,
    private readonly window: WindowContext,
  ) {
    const { local, sole } = window;
    this.initiator = new Initiator(site, window);
    if (local !== undefined) this.expose(Match.Memory, Region.over(local, 0, local.byteLength));
    if (sole) this.expose(Match.LockWord, Region.allocate(8));
  }

  target(rank: number): WindowTarget {
    const { initiator, window } = this;
    return new CountedTarget(initiator, window, rank, window.sole ? new LockWord(initiator, window, rank) : undefined);
  }

  close(): void {
    for (const entry of this.entries) entry.unlink();
  }

  private expose(match: Match, memory: Region): void {
    const { numbers, rank } = this.window;
    const entry = new Entry(ANY_SOURCE, numbers[rank], match, 0, 0, OWNER, undefined).over(memory);
    entry.threshold = UNLIMITED;
    this.entries.push(entry.linkTo(this.site.table.portal(PortalId.Window).priority));
  }
}
