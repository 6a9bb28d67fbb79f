import { performance } from 'node:perf_hooks';
import type { ToolMail } from '../../../../core/index.js';
import type { Finding } from '../../common/finding.js';
import type { CollectiveEntry, Entry } from '../entries.js';

const LARGEST_BATCH = 256;
/** In milliseconds. */
const LONGEST_DELAY = 100;

/** One rank's entries, which go to rank 0 in batches, so that a call costs no message of its own. */
export class Journal {
  private batch: Entry[] = [];
  private sentAt = 0;
  private ids = 0;

  constructor(private readonly mail: ToolMail<Entry[]>) {}

  nextId(): number {
    return ++this.ids;
  }

  add<E extends Entry>(entry: E): E {
    this.batch.push(entry);
    return entry;
  }

  endCollective(entry: CollectiveEntry, blocking: boolean): void {
    if (blocking && this.batch.at(-1) === entry) entry.waited = true;
    else this.add({ kind: 'done', id: entry.id, blocking });
  }

  /** Takes back the entry of a call that was refused. False if it has gone. */
  retract(entry: Entry): boolean {
    const index = this.batch.lastIndexOf(entry);
    if (index >= 0) this.batch.splice(index, 1);
    return index >= 0;
  }

  report(finding: Finding | undefined): void {
    if (finding === undefined) return;
    this.add({ kind: 'finding', finding });
    this.sentAt = -Infinity;
  }

  acquire(): void {
    if (this.batch.at(-1)?.kind !== 'acquire') this.add({ kind: 'acquire' });
  }

  flushIfDue(): void {
    if (this.batch.length >= LARGEST_BATCH || performance.now() - this.sentAt > LONGEST_DELAY) this.flush();
  }

  flush(): void {
    if (this.batch.length === 0) return;
    this.mail.send(0, this.batch);
    this.batch = [];
    this.sentAt = performance.now();
  }
}
