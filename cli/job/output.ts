// Merges the output of all ranks into whole lines, in the order in which it was written.
import { setImmediate } from 'node:timers/promises';
import { costOf, OutputWord, type StreamName, type Terminal, type Write } from './protocol.js';

const STREAMS = ['stdout', 'stderr'] as const;
const NEWLINE = 10;
/** An unfinished line is held back up to this length, and passed on in pieces beyond it. */
const MAX_HELD_BYTES = 16 * 2 ** 20;
/** How long a terminal waits for the rest of a line before it shows the start, such as a progress bar. */
const TERMINAL_PATIENCE_MS = 250;

/** The terminals behind this process's streams. */
export function terminals(): Partial<Record<StreamName, Terminal>> {
  const found: Partial<Record<StreamName, Terminal>> = {};
  for (const name of STREAMS) {
    const stream = process[name];
    if (stream.isTTY) found[name] = { columns: stream.columns, rows: stream.rows, colorDepth: stream.getColorDepth() };
  }
  return found;
}

/** Cuts one stream into lines. */
class Lines {
  private readonly held = new Map<number, { pieces: Uint8Array[]; length: number; timer?: NodeJS.Timeout }>();
  /** The rank whose unfinished line was passed on last. */
  private openRank: number | undefined;

  constructor(
    private readonly labelled: boolean,
    private readonly isTerminal: boolean,
    private readonly emit: (bytes: Uint8Array) => void,
  ) {}

  add(rank: number, bytes: Uint8Array): void {
    const end = bytes.lastIndexOf(NEWLINE) + 1;
    if (end > 0) {
      this.release(rank);
      this.pass(rank, bytes.subarray(0, end));
    }
    if (end === bytes.length) return;
    const line = this.held.get(rank) ?? { pieces: [], length: 0 };
    this.held.set(rank, line);
    line.pieces.push(bytes.subarray(end));
    line.length += bytes.length - end;
    if (this.isTerminal) line.timer ??= setTimeout(() => this.release(rank), TERMINAL_PATIENCE_MS);
    if (line.length > MAX_HELD_BYTES) this.release(rank);
  }

  /** Passes on the unfinished line of a rank. */
  release(rank: number): void {
    const line = this.held.get(rank);
    clearTimeout(line?.timer);
    for (const piece of line?.pieces ?? []) this.pass(rank, piece);
    this.held.delete(rank);
  }

  releaseAll(): void {
    for (const rank of [...this.held.keys()].sort((a, b) => a - b)) this.release(rank);
  }

  /** Ends a line that was passed on unfinished. */
  breakLine(): void {
    if (this.openRank !== undefined) this.emit(Uint8Array.of(NEWLINE));
    this.openRank = undefined;
  }

  private pass(rank: number, bytes: Uint8Array): void {
    if (this.openRank !== rank) this.breakLine();
    for (let start = 0; start < bytes.length;) {
      const end = (this.labelled && bytes.indexOf(NEWLINE, start) + 1) || bytes.length;
      if (this.labelled && this.openRank === undefined) this.emit(Buffer.from(`[${rank}] `));
      this.emit(bytes.subarray(start, end));
      this.openRank = bytes[end - 1] === NEWLINE ? undefined : rank;
      start = end;
    }
  }
}

/** The output of one job, on its way to this process's streams. */
export class JobOutput {
  private readonly lines: Record<StreamName, Lines>;
  /** Writes that overtook an earlier one of another rank, by sequence number. */
  private readonly early = new Map<number, [rank: number, write: Write]>();
  private nextSequence = 0;
  private batches: { stream: StreamName; pieces: Uint8Array[] }[] = [];
  private batchedCost = 0;
  private writing: Promise<void> | undefined;
  private readonly closed = new Set<StreamName>();

  constructor(
    private readonly words: Int32Array,
    labelled: boolean,
    private readonly onError: (stream: StreamName, error: Error) => void,
  ) {
    const linesOf = (stream: StreamName): Lines =>
      new Lines(labelled, process[stream].isTTY, (bytes) => this.enqueue(stream, bytes));
    this.lines = { stdout: linesOf('stdout'), stderr: linesOf('stderr') };
  }

  accept(rank: number, write: Write): void {
    this.early.set(write.sequence, [rank, write]);
    for (let next; (next = this.early.get(this.nextSequence)); this.nextSequence = (this.nextSequence + 1) | 0) {
      this.early.delete(this.nextSequence);
      this.take(...next);
    }
  }

  /** Shows a rank's unfinished lines now, because they may be a prompt. */
  showPrompt(rank: number): void {
    for (const stream of STREAMS) this.lines[stream].release(rank);
  }

  /** Writes all that is left. `beforeReport` makes room for a report on a line of its own. */
  async drain(beforeReport: boolean): Promise<void> {
    // A rank that was stopped in the middle of a write leaves a gap in the sequence.
    for (const [, next] of [...this.early].sort(([a], [b]) => (a - b) | 0)) this.take(...next);
    for (const stream of STREAMS) {
      this.lines[stream].releaseAll();
      if (beforeReport && (stream === 'stderr' || process[stream].isTTY)) this.lines[stream].breakLine();
    }
    await this.writing;
  }

  /** Writes all that has arrived, while the ranks live on. */
  async catchUp(): Promise<void> {
    for (const stream of STREAMS) this.lines[stream].releaseAll();
    await this.writing;
  }

  private take(rank: number, { stream, bytes }: Write): void {
    this.lines[stream].add(rank, bytes);
    this.batchedCost += costOf(bytes);
    this.flush();
  }

  private enqueue(stream: StreamName, bytes: Uint8Array): void {
    const last = this.batches.at(-1);
    if (last?.stream === stream) last.pieces.push(bytes);
    else this.batches.push({ stream, pieces: [bytes] });
    this.flush();
  }

  private flush(): void {
    this.writing ??= this.writeBatches();
  }

  // One write at a time, since both streams may lead into one pipe, where two half-done writes would mix.
  private async writeBatches(): Promise<void> {
    // The writes that have already arrived then share one system call.
    await setImmediate();
    while (this.batches.length > 0 || this.batchedCost > 0) {
      const { batches, batchedCost } = this;
      this.batches = [];
      this.batchedCost = 0;
      for (const { stream, pieces } of batches) await this.write(stream, Buffer.concat(pieces));
      Atomics.sub(this.words, OutputWord.Backlog, batchedCost);
      Atomics.notify(this.words, OutputWord.Backlog);
    }
    this.writing = undefined;
  }

  private async write(stream: StreamName, bytes: Buffer): Promise<void> {
    if (this.closed.has(stream)) return;
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((resolve) => {
      process[stream].write(bytes, (error) => {
        // The stream is about to emit the same error, which would end the process.
        if (error) process[stream].once('error', () => {});
        resolve(error);
      });
    });
    if (!error) return;
    this.closed.add(stream);
    if (error.code !== 'EPIPE' && error.code !== 'ECONNRESET') this.onError(stream, error);
  }
}
