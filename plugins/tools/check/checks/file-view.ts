// All ranks' views must have etypes of one extent; to share a file pointer, they must be the same.
import type { Finding, FindingPlace } from '../../common/finding.js';
import type { CollectiveEntry, FileEntry } from '../entries.js';
import type { FileView } from '../recording/file-handle.js';
import { error } from './verdict.js';

const BLOCKS_COMPARED = 64;

export function describeWholeView({ disp, filetype }: FileView): string {
  if (filetype.dense) return String(disp + filetype.trueLb);
  const { offsets, lengths } = filetype.flatten({ maxBlocks: BLOCKS_COMPARED });
  return [disp, filetype.extent, filetype.size, ...offsets, ...lengths].join();
}

export function differentViews(entry: CollectiveEntry, first: CollectiveEntry): Finding | undefined {
  const [{ at }, other] = [entry, first.at];
  if (entry.particulars.etypeExtent !== first.particulars.etypeExtent) {
    const problem = `The etype's extent is ${entry.particulars.etypeExtent} on rank ${at.rank}, and ${first.particulars.etypeExtent} on rank ${other.rank}.`;
    return error('file-view', [at, other], problem, 'Give every rank an etype of the same extent.');
  }
  return entry.particulars.wholeView === first.particulars.wholeView ? undefined : unsharedView(at, other);
}

/** Compares the views of ranks that use the shared file pointer outside a collective call. */
export class SharedViews {
  /** By handle, the first such call under its latest view. */
  private readonly firsts = new Map<string | undefined, FileEntry>();

  see(entry: FileEntry): Finding | undefined {
    const { handle, sharedView, at } = entry;
    if (sharedView === undefined) return undefined;
    if (this.firsts.get(handle)?.sharedView!.number !== sharedView.number) this.firsts.set(handle, entry);
    const first = this.firsts.get(handle)!;
    return first.sharedView!.whole === sharedView.whole ? undefined : unsharedView(at, first.at);
  }
}

function unsharedView(at: FindingPlace, other: FindingPlace): Finding {
  const problem = `Ranks ${at.rank} and ${other.rank} use the shared file pointer with different views.`;
  return error('file-view', [at, other], problem, 'Set the same view on every rank, or use explicit offsets.');
}
