// MPI leaves undefined the bytes that setSize or preallocate adds to a file, and those that a write skips.
import type { Finding } from '../../common/finding.js';
import type { FileEntry } from '../entries.js';
import { addSpans, bytesName, firstMissing } from '../spans.js';
import { error } from './verdict.js';

/** A file that is written in more pieces than this counts as written throughout. */
const MOST_SPANS = 2 ** 17;
const EVERYTHING = [0, Infinity];

function below(spans: readonly number[], size: number): number[] {
  const kept = spans.filter((bound) => bound < size);
  return kept.length % 2 === 1 ? [...kept, size] : kept;
}

export class UnwrittenBytes {
  /** Of each open file: what it held at first or has been written since, and how many ranks have it open. */
  private readonly files = new Map<string, { defined: number[]; handles: number }>();

  see({ action, path, size, spans, partial, atomic, at }: FileEntry): Finding | undefined {
    if (action === 'open' && !this.files.has(path))
      this.files.set(path, { defined: size ? [0, size] : [], handles: 0 });
    const file = this.files.get(path);
    if (file === undefined) return undefined;
    if (action === 'open') file.handles++;
    else if (action === 'close' && --file.handles === 0) this.files.delete(path);
    else if (action === 'resize') file.defined = below(file.defined, size!);
    else if (action === 'write')
      addSpans(file.defined, partial || file.defined.length > 2 * MOST_SPANS ? EVERYTHING : spans!);
    // In atomic mode a read may race with the write that it sees.
    const missing = action === 'read' && !atomic && firstMissing(file.defined, spans!, size!);
    if (!missing) return undefined;
    const problem = `Rank ${at.rank} reads ${bytesName(missing)} of ${JSON.stringify(path)}, which were never written.`;
    return error('file-unwritten', [at], problem, 'Write them first, or read only what was written.');
  }
}
