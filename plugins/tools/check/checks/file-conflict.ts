// When two ranks reach the same bytes of a file and one writes, a sync must lie between them, or atomic mode be on.
import type { Finding } from '../../common/finding.js';
import { follows, mayFollow, type Moment } from '../analysis/moment.js';
import type { FileEntry } from '../entries.js';
import { bytesName, firstOverlap } from '../spans.js';
import { error, warning } from './verdict.js';

/** An access is compared with this many earlier ones to its file. */
const MOST_KEPT = 1024;

interface Access {
  readonly entry: FileEntry;
  readonly began: Moment;
  /** The next sync or close of its handle. */
  synced?: Moment;
}

function conflict(earlier: Access, entry: FileEntry, now: Moment): Finding | undefined {
  const { entry: old, began, synced } = earlier;
  if (began.rank === now.rank || (old.action === 'read' && entry.action === 'read')) return undefined;
  if ((old.atomic && entry.atomic && old.handle === entry.handle) || (synced && follows(now, synced))) return undefined;
  const shared = firstOverlap(old.spans!, entry.spans!);
  if (shared === undefined || mayFollow(now, began) || mayFollow(began, now)) return undefined;
  const ordered = follows(now, began);
  if (ordered && old.action === 'read') return undefined;
  const what = `Rank ${now.rank} ${entry.action}s ${bytesName(shared)} of ${JSON.stringify(entry.path)}`;
  const rest = ordered
    ? `after rank ${began.rank} wrote them, with no sync between. A file system that caches may not show the data.`
    : `while rank ${began.rank} ${old.action}s them, with no sync between.`;
  const remedy = 'Call sync on all ranks between the two, or use atomic mode.';
  return (ordered ? warning : error)('file-conflict', [entry.at, old.at], `${what} ${rest}`, remedy);
}

export class FileConflicts {
  private readonly accesses = new Map<string, Access[]>();

  see(entry: FileEntry, moment: Moment): Finding | undefined {
    const { action, path, handle } = entry;
    const earlier = this.accesses.get(path) ?? [];
    if (action === 'sync' || action === 'close') {
      for (const old of earlier)
        if (old.began.rank === moment.rank && old.entry.handle === handle) old.synced ??= moment;
    } else if (action === 'delete') this.accesses.delete(path);
    if (entry.spans === undefined) return undefined;
    let finding: Finding | undefined;
    for (let i = earlier.length - 1; i >= 0 && !finding; i--) finding = conflict(earlier[i], entry, moment);
    if (earlier.push({ entry, began: moment }) > MOST_KEPT) earlier.shift();
    this.accesses.set(path, earlier);
    return finding;
  }
}
