// Two operations on the same bytes of a window must be kept apart, unless both only read or both are atomic.
import type { Finding } from '../../common/finding.js';
import { follows, mayFollow, type Moment } from '../analysis/moment.js';
import type { AccessEntry, FlushEntry } from '../entries.js';
import { bytesName, firstOverlap } from '../spans.js';
import { error } from './verdict.js';

/** An access is compared with this many earlier ones to its target. */
const MOST_KEPT = 1024;

interface Access {
  readonly entry: AccessEntry;
  readonly began: Moment;
  ended?: Moment;
}

function keptApart(earlier: Access, later: Access): boolean {
  if (earlier.ended !== undefined && follows(later.began, earlier.ended)) return true;
  if (earlier.began.rank === later.began.rank) return false;
  const epochs = [earlier.entry.epoch, later.entry.epoch];
  if (epochs.includes('exclusive')) return true;
  return epochs.includes('shared') && (mayFollow(later.began, earlier.began) || mayFollow(earlier.began, later.began));
}

export class WindowConflicts {
  /** By window and target. */
  private readonly accesses = new Map<string, Map<number, Access[]>>();

  access(entry: AccessEntry, began: Moment): Finding | undefined {
    const { window, peer, effect, spans, at } = entry;
    const targets = this.accesses.get(window) ?? new Map<number, Access[]>();
    const earlier = targets.get(peer) ?? [];
    const access = { entry, began };
    // What one rank knows to be over by a fence, all do.
    const current = earlier.findIndex(
      (old) => old.entry.epoch !== 'fence' || !keptApart(old, access) || entry.epoch !== 'fence',
    );
    earlier.splice(0, Math.max(current < 0 ? earlier.length : current, earlier.length - MOST_KEPT));
    const rival = earlier.find(
      (old) =>
        (effect === 'put' || effect !== old.entry.effect) &&
        firstOverlap(spans, old.entry.spans) &&
        !keptApart(old, access),
    )?.entry;
    earlier.push(access);
    this.accesses.set(window, targets.set(peer, earlier));
    if (rival === undefined) return undefined;
    const problem =
      `Rank ${at.rank}'s ${at.call} and rank ${rival.at.rank}'s ${rival.at.call} both reach ` +
      `${bytesName(firstOverlap(spans, rival.spans)!)} of rank ${peer}'s window, and nothing keeps them apart.`;
    const remedy =
      'Put them in different epochs, flush between them, take an exclusive lock, or use accumulate for both.';
    return error('window-conflict', [at, rival.at], problem, remedy);
  }

  flush({ window, peer, local }: FlushEntry, moment: Moment): void {
    const targets = this.accesses.get(window);
    for (const list of peer === undefined ? (targets?.values() ?? []) : [targets?.get(peer) ?? []]) {
      for (const access of list) {
        if (access.began.rank === moment.rank && (!local || access.entry.effect === 'get')) access.ended ??= moment;
      }
    }
  }

  forget(window: string): void {
    this.accesses.delete(window);
  }
}
