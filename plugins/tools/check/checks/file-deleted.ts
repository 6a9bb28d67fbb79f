// What becomes of a file that is deleted while open depends on the file system.
import type { Finding, FindingPlace } from '../../common/finding.js';
import { follows, type Moment } from '../analysis/moment.js';
import type { FileEntry } from '../entries.js';
import { warning } from './verdict.js';

export class DeletedFiles {
  /** By path, and then by handle and rank. */
  private readonly open = new Map<string, Map<string, { at: FindingPlace; moment: Moment }>>();

  see({ action, path, handle, at }: FileEntry, moment: Moment): Finding | undefined {
    const holders = this.open.get(path) ?? new Map<string, { at: FindingPlace; moment: Moment }>();
    const key = `${handle} ${at.rank}`;
    if (action === 'open') this.open.set(path, holders.set(key, { at, moment }));
    if (action === 'close' && holders.delete(key) && holders.size === 0) this.open.delete(path);
    const holder = action === 'delete' && [...holders.values()].find((each) => follows(moment, each.moment));
    if (!holder) return undefined;
    const problem = `Rank ${at.rank} deletes ${JSON.stringify(path)} while rank ${holder.at.rank} may have it open.`;
    return warning('file-deleted', [at, holder.at], problem, 'Close it first, or open it with deleteOnClose.');
  }
}
