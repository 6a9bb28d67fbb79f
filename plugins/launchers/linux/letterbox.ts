import { readSync, writeSync } from 'node:fs';
import { punchHole } from './libc.js';
import { nap } from './nap.js';

const NEWLINE = 10;
const READ_BYTES = 65536;

type Letter<T> = [sender: number, name: string, contents: T];

/**
 * Passes small named values between the processes of a host. Each rank has a memory file that the others append lines
 * to, so a sender never waits, and a reader needs no event loop.
 */
export class Letterbox<T> {
  private readonly letters = new Map<string, T>();
  private readonly buffer = Buffer.allocUnsafeSlow(READ_BYTES);
  private position = 0;

  /** `fileOf` gives the others' files opened for appending. */
  constructor(
    private readonly rank: number,
    private readonly fileOf: (rank: number) => number,
  ) {}

  post(peer: number, name: string, contents: T): void {
    writeSync(this.fileOf(peer), `${JSON.stringify([this.rank, name, contents] satisfies Letter<T>)}\n`);
  }

  /** Blocks until the letter has come. That is seldom long, since a message tells the reader when to look. */
  take(peer: number, name: string): T {
    const key = `${peer} ${name}`;
    for (let tries = 1; !this.letters.has(key);) if (!this.collect()) nap(tries++);
    const contents = this.letters.get(key)!;
    this.letters.delete(key);
    return contents;
  }

  private collect(): boolean {
    const file = this.fileOf(this.rank);
    const bytes = this.buffer.subarray(0, readSync(file, this.buffer, 0, READ_BYTES, this.position));
    const end = bytes.lastIndexOf(NEWLINE);
    if (end < 0) return false;
    for (const line of bytes.toString('utf8', 0, end).split('\n')) {
      const [sender, name, contents] = JSON.parse(line) as Letter<T>;
      this.letters.set(`${sender} ${name}`, contents);
    }
    const readsBefore = Math.floor(this.position / READ_BYTES);
    this.position += end + 1;
    if (Math.floor(this.position / READ_BYTES) > readsBefore) punchHole(file, 0, this.position);
    return true;
  }
}
