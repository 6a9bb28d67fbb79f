// A rank's standard streams. Node's own need the worker's event loop, so their output stalls while a rank blocks.
import { createRequire } from 'node:module';
import { Readable, Writable } from 'node:stream';
import type * as Tty from 'node:tty';
import { costOf, OutputWord, type Briefing, type StarterMessage, type StreamName } from '../job/protocol.js';
import type { RankMessage, Terminal } from '../job/protocol.js';

/** A rank that prints faster than the output is taken waits once this much is under way. */
const MAX_BACKLOG = 2 ** 20;
/** A launcher in another process cannot wake the rank, so it looks this often. */
const BACKLOG_CHECK_MS = 5;

// On first use, since it takes milliseconds to load.
const tty = (): typeof Tty => createRequire(import.meta.url)('node:tty');

function terminalMembers({ columns, rows, colorDepth }: Terminal): object {
  const hasColors = (count: unknown): boolean => (typeof count === 'number' ? count : 16) <= 2 ** colorDepth;
  const { clearLine, clearScreenDown, cursorTo, moveCursor, getWindowSize } = tty().WriteStream.prototype;
  const cursor = { clearLine, clearScreenDown, cursorTo, moveCursor, getWindowSize };
  return { isTTY: true, columns, rows, getColorDepth: () => colorDepth, hasColors, ...cursor };
}

function createOutput(stream: StreamName, { port, outputWords, terminals }: Briefing): Writable {
  const send = (bytes: Uint8Array<ArrayBuffer>): void => {
    for (let backlog; (backlog = Atomics.load(outputWords, OutputWord.Backlog)) > MAX_BACKLOG;) {
      Atomics.wait(outputWords, OutputWord.Backlog, backlog, BACKLOG_CHECK_MS);
    }
    Atomics.add(outputWords, OutputWord.Backlog, costOf(bytes));
    const sequence = Atomics.add(outputWords, OutputWord.Sequence, 1);
    port.postMessage({ kind: 'write', stream, sequence, bytes } satisfies RankMessage);
  };
  const output = new Writable({
    write(chunk: Buffer, _encoding, done): void {
      // A copy, because a view would take the whole of Node's buffer pool along.
      for (let at = 0; at < chunk.length; at += MAX_BACKLOG) send(new Uint8Array(chunk.subarray(at, at + MAX_BACKLOG)));
      done();
    },
  });
  const terminal = terminals[stream];
  return Object.assign(output, { fd: stream === 'stdout' ? 1 : 2 }, terminal && terminalMembers(terminal));
}

function createInput({ port, hasInput }: Briefing): Readable {
  if (!hasInput) return Readable.from([], { objectMode: false });
  let waiting = false;
  const input = new Readable({
    read(): void {
      waiting = true;
      if (input.readableFlowing !== false || input.listenerCount('readable') > 0) port.ref();
      port.postMessage({ kind: 'read' } satisfies RankMessage);
    },
  });
  port.on('message', (message: StarterMessage) => {
    if (message.kind !== 'input') return;
    waiting = false;
    port.unref();
    input.push(message.bytes);
  });
  port.unref();
  // As in any Node program, input that is paused or closed does not keep the rank alive.
  input.on('pause', () => port.unref()).on('close', () => port.unref());
  input.on('resume', () => waiting && port.ref());
  const setRawMode = (on: boolean): Readable => {
    port.postMessage({ kind: 'raw', on } satisfies RankMessage);
    return Object.assign(input, { isRaw: on });
  };
  return Object.assign(input, { fd: 0 }, tty().isatty(0) && { isTTY: true, isRaw: false, setRawMode });
}

function replace(name: 'stdin' | StreamName, create: () => object): void {
  let stream: object | undefined;
  Object.defineProperty(process, name, { configurable: true, enumerable: true, get: () => (stream ??= create()) });
}

/** Replaces this thread's standard streams, and with them those of its console. */
export function connectStdio(briefing: Briefing): void {
  replace('stdin', () => createInput(briefing));
  replace('stdout', () => createOutput('stdout', briefing));
  replace('stderr', () => createOutput('stderr', briefing));
}
