import { ANY_SOURCE } from '../../../core/index.js';
import { admits, type Entry } from './entry.js';
import { MatchList, type Pattern } from './match-list.js';
import type { Incoming } from './messages.js';
import { cookieOf, Outcome, portalOf } from './wire.js';

const always = (): boolean => true;

/** One entry of a portal table: where a request finds its memory. */
export class Portal {
  /** In Portals 3, the part of the match list before the mark. */
  readonly priority = new MatchList<Entry>(true);
  /** The messages that the overflow list took, and no entry has matched since. */
  readonly unexpected = new MatchList<Incoming>(false);
  /** How many unexpected headers it keeps before the overflow list takes no more; 0 if its user keeps them. */
  headerLimit = 0;
  enabled = true;
  /** Turns flow control on: a request that finds no room disables the portal. Told of each request that is refused. */
  refused: ((message: Incoming, first: boolean) => void) | undefined = undefined;

  /** Several portals may share one overflow list. */
  constructor(readonly overflow = new MatchList<Entry>(true)) {}

  /** Finds the earliest unexpected message that fits, and with `take` removes it. */
  search(pattern: Pattern, take: boolean): Incoming | undefined {
    const message = this.unexpected.find(pattern, always);
    if (take && message !== undefined) this.unexpected.remove(message);
    return message;
  }

  /** Gives a request its entry, if any takes it. */
  translate(message: Incoming): Outcome {
    const wasEnabled = this.enabled;
    if (wasEnabled) {
      if (place(this.priority, message)) return Outcome.Matched;
      const keeps = this.headerLimit > 0;
      if ((!keeps || this.unexpected.length < this.headerLimit) && place(this.overflow, message)) {
        if (keeps) this.unexpected.add(message);
        return Outcome.Overflowed;
      }
      if (this.refused === undefined) return Outcome.Dropped;
      this.enabled = false;
    }
    this.refused?.(message, wasEnabled);
    return Outcome.Disabled;
  }
}

function place(list: MatchList<Entry>, message: Incoming): boolean {
  for (;;) {
    const entry = list.find(message, admits);
    if (entry === undefined) return false;
    if (entry.owner.claim?.(entry) !== false) {
      entry.take(message);
      return true;
    }
    entry.unlink();
  }
}

/** Who may use which portal. A portal that is left out means all of them. */
interface AccessRule {
  readonly source: number;
  readonly portal?: number;
}

/** The portal table of one interface, with its access control list. */
export class Table {
  /** Indexed by a request's cookie. */
  readonly access: (AccessRule | undefined)[] = [{ source: ANY_SOURCE }];
  dropped = 0;
  /** Told of a request that no entry took. */
  onDrop: ((message: Incoming) => void) | undefined = undefined;
  makePortal: (index: number) => Portal = () => new Portal();
  private readonly portals: (Portal | undefined)[] = [];

  portal(index: number): Portal {
    return (this.portals[index] ??= this.makePortal(index));
  }

  translate(message: Incoming): void {
    const index = portalOf(message.route);
    const access = this.access[cookieOf(message.route)];
    const allowed =
      access !== undefined &&
      (access.source === ANY_SOURCE || access.source === message.source) &&
      (access.portal === undefined || access.portal === index);
    if (allowed) message.outcome = this.portal(index).translate(message);
    if (message.entry !== undefined) return message.entry.owner.begin?.(message.entry, message);
    this.dropped++;
    if (message.outcome === Outcome.Dropped) this.onDrop?.(message);
  }
}
