// Sums each rank's reads and writes over a fixed number of bins, which widen as the file grows.
import type { FileUse } from './data.js';

const BINS = 256;
export const MOST_FILES = 256;

export class FileMap {
  /** Whether there were more files than the map holds. */
  overflowed = false;
  private readonly files = new Map<string, { use: FileUse; rows: Map<string, FileUse['rows'][number]> }>();

  get uses(): FileUse[] {
    return Array.from(this.files.values(), ({ use }) => use);
  }

  add(rank: number, operation: 'read' | 'write', path: string, offset: number, bytes: number): void {
    const end = offset + bytes;
    if (!(offset >= 0 && bytes > 0 && end <= 2 ** 53)) return;
    if (!this.files.has(path)) {
      if (this.files.size === MOST_FILES) return void (this.overflowed = true);
      this.files.set(path, { use: { path, extent: 0, binBytes: 1, rows: [] }, rows: new Map() });
    }
    const { use, rows } = this.files.get(path)!;
    use.extent = Math.max(use.extent, end);
    for (; end > use.binBytes * BINS; use.binBytes *= 2) {
      for (const row of use.rows) row.bins = row.bins.map((_, i, old) => (old[2 * i] ?? 0) + (old[2 * i + 1] ?? 0));
    }
    let row = rows.get(operation + rank);
    if (row === undefined) {
      rows.set(operation + rank, (row = { rank, operation, accesses: 0, bins: new Array<number>(BINS).fill(0) }));
      use.rows.push(row);
    }
    row.accesses++;
    const { binBytes } = use;
    for (let bin = Math.floor(offset / binBytes); bin * binBytes < end; bin++) {
      row.bins[bin] += Math.min(end, (bin + 1) * binBytes) - Math.max(offset, bin * binBytes);
    }
  }
}
