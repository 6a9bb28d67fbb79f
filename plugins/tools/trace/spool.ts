// Keeps a rank's records where they outlive it. A rank that is killed or terminated runs no more code, so the newest
// records go to a ring in a mapped file, which costs no system call. Each full ring is appended to a log.
import { closeSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { native } from '../../../core/index.js';
import { partOf } from './parts.js';
import { RECORD_BYTES, RECORD_WORDS, RING_BYTES, RING_RECORDS, type Kind, type RankFacts } from './records.js';

/** Names that come after this many are left out. */
const MOST_NAMES = 100_000;
const READ_AND_WRITE = 3;
const MAP_SHARED = 1;

interface Mapping {
  words: Float64Array;
  unmap(): void;
}

/** Gives undefined where the system, the file system or a missing koffi does not allow it. */
function mapRing(path: string): Mapping | undefined {
  // Real zeros, because a full disk would kill the process at the first touch of a hole.
  writeFileSync(path, new Uint8Array(RING_BYTES));
  const descriptor = openSync(path, 'r+');
  try {
    type Call = (...args: (number | bigint)[]) => number | bigint;
    const mmap = native.bind<Call>('intptr_t mmap(intptr_t, size_t, int, int, int, int64_t)');
    const munmap = native.bind<Call>('int munmap(intptr_t, size_t)');
    const address = BigInt(mmap(0, RING_BYTES, READ_AND_WRITE, MAP_SHARED, descriptor, 0));
    if (address === -1n) return undefined;
    return { words: new Float64Array(native.view(address, RING_BYTES)), unmap: () => void munmap(address, RING_BYTES) };
  } catch {
    return undefined;
  } finally {
    closeSync(descriptor);
  }
}

export class Spool {
  /** How many records there are. */
  count = 0;
  closed = false;
  private logged = 0;
  private readonly ids = new Map<string, number>([['', 0]]);
  private readonly names: number;
  private readonly log: number;
  private readonly mapping: Mapping | undefined;
  private readonly words: Float64Array;

  constructor(
    file: string,
    private readonly rank: number,
    mapped: boolean,
  ) {
    this.log = openSync(partOf(file, rank, 'log'), 'w');
    this.mapping = mapped ? mapRing(partOf(file, rank, 'ring')) : undefined;
    this.words = this.mapping?.words ?? new Float64Array(RING_BYTES / 8);
    this.names = openSync(partOf(file, rank, 'names'), 'w');
  }

  add(kind: Kind, time: number, a = 0, b = 0, c = 0, d = 0, e = 0, f = 0): void {
    if (this.closed) return;
    const { words } = this;
    const at = ((this.count % RING_RECORDS) + 1) * RECORD_WORDS;
    words[at] = kind;
    words[at + 1] = time;
    words[at + 2] = a;
    words[at + 3] = b;
    words[at + 4] = c;
    words[at + 5] = d;
    words[at + 6] = e;
    words[at + 7] = f;
    words[0] = ++this.count;
    if (this.count % RING_RECORDS === 0) this.flush();
  }

  /** Takes the last record back, if it has not reached the log. */
  retract(): boolean {
    if (this.closed || this.count === this.logged) return false;
    this.words[0] = --this.count;
    return true;
  }

  /** Makes sure that the records so far would survive the rank. */
  commit(): void {
    if (this.mapping === undefined) this.flush();
  }

  /** The index by which records refer to a name. */
  idOf(name: string): number {
    let id = this.ids.get(name);
    if (id !== undefined || this.ids.size > MOST_NAMES) return id ?? 0;
    this.ids.set(name, (id = this.ids.size));
    this.note(name);
    return id;
  }

  note(value: string | Partial<RankFacts>): void {
    this.write(this.names, Buffer.from(`${JSON.stringify(value)}\n`));
  }

  /** Stops recording, and lets the job go on. */
  giveUp(reason: string): void {
    if (this.closed) return;
    this.flush();
    this.abandon(reason);
  }

  close(): void {
    this.flush();
    this.release();
  }

  private flush(): void {
    if (this.closed || this.count === this.logged) return;
    const from = ((this.logged % RING_RECORDS) + 1) * RECORD_BYTES;
    this.write(this.log, new Uint8Array(this.words.buffer, from, (this.count - this.logged) * RECORD_BYTES));
    this.logged = this.count;
  }

  private write(descriptor: number, bytes: Uint8Array): void {
    if (this.closed) return;
    try {
      for (let done = 0; done < bytes.length;) done += writeSync(descriptor, bytes, done);
    } catch (error) {
      this.abandon((error as Error).message);
    }
  }

  private abandon(gaveUp: string): void {
    if (this.closed) return;
    console.error(`tsmpi: rank ${this.rank} stopped tracing: ${gaveUp}.`);
    try {
      writeSync(this.names, `${JSON.stringify({ gaveUp })}\n`);
    } catch {
      // The disk is full, and the line above has said so.
    }
    this.release();
  }

  private release(): void {
    if (this.closed) return;
    this.closed = true;
    this.mapping?.unmap();
    closeSync(this.log);
    closeSync(this.names);
  }
}
