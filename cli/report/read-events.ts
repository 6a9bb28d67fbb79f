// Streams the events of a trace. It finds where events end, and has JSON.parse read many at a time.
import { createReadStream } from 'node:fs';
import { MpiError } from '../../core/errors.js';
import { HEADER_NAME, TRACE_VERSION, type TraceHeader } from '../../plugins/tools/trace/format.js';

const MOST_EVENT_BYTES = 2 ** 24;
const [QUOTE, BACKSLASH, OPEN, CLOSE, END] = Buffer.from('"\\{}]');
const REMEDY = 'Give a file that "tsmpi run --trace" wrote.';

export interface TraceEvent {
  ph?: string;
  name?: string;
  cat?: string;
  tid?: number;
  ts?: number;
  dur?: number;
  id?: number;
  args?: Record<string, unknown>;
}

function refuse(problem: string, remedy = REMEDY): never {
  throw new MpiError('MPI_ERR_IO', problem, remedy);
}

/** Finds the end of the last whole event in a list of events, and whether the list ends there. */
function scan(bytes: Buffer): { end: number; closed: boolean } {
  let [end, depth] = [0, 0];
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
    } else if (byte === OPEN) depth++;
    else if (byte === CLOSE && --depth === 0) end = at + 1;
    else if (byte === END && depth === 0) return { end, closed: true };
  }
  return { end, closed: false };
}

async function* chunksOf(file: string): AsyncGenerator<Buffer> {
  try {
    yield* createReadStream(file, { highWaterMark: 2 ** 18 });
  } catch (error) {
    refuse(`Cannot read the trace: ${(error as Error).message}.`);
  }
}

function parse(file: string, bytes: Buffer): TraceEvent[] {
  try {
    return JSON.parse(`[${bytes.toString().replace(/^\s*,/, '')}]`);
  } catch {
    return refuse(`${file} is damaged: its events are not valid JSON.`);
  }
}

function headerOf(file: string, event: TraceEvent | undefined): TraceHeader {
  const header = (event?.name === HEADER_NAME ? event.args : undefined) as Partial<TraceHeader> | undefined;
  if (typeof header?.version !== 'number') refuse(`${file} is not a trace of tsmpi's.`);
  const { version, nodes, program = '', started = '', failure, warnings } = header;
  if (version > TRACE_VERSION) {
    refuse(`${file} has version ${version}, and this tsmpi reads up to ${TRACE_VERSION}.`, 'Upgrade tsmpi.');
  }
  if (!Array.isArray(nodes) || nodes.length === 0) refuse(`${file} is damaged: it lists no ranks.`);
  return { version, nodes, program, started, failure, warnings: Array.isArray(warnings) ? warnings : [] };
}

/** Gives each event to the reader that `open` makes from the header. Of a file that was cut, it reads what is whole. */
export async function readEvents<Reader extends { take(event: TraceEvent): void }>(
  file: string,
  open: (header: TraceHeader) => Reader,
): Promise<{ reader: Reader; cut: boolean }> {
  let reader: Reader | undefined;
  let rest: Buffer | undefined;
  for await (const chunk of chunksOf(file)) {
    if (rest === undefined) {
      const opening = /"traceEvents"\s*:\s*\[/.exec(chunk.toString('latin1'));
      if (opening === null) break;
      rest = chunk.subarray(opening.index + opening[0].length);
    } else rest = Buffer.concat([rest, chunk]);
    const { end, closed } = scan(rest);
    for (const event of parse(file, rest.subarray(0, end))) {
      if (reader === undefined) reader = open(headerOf(file, event));
      else if (typeof event === 'object' && event !== null) reader.take(event);
    }
    if (closed && reader !== undefined) return { reader, cut: false };
    if (closed) break;
    rest = rest.subarray(end);
    if (rest.length > MOST_EVENT_BYTES) refuse(`${file} is damaged: an event is longer than 16 MiB.`);
  }
  return { reader: reader ?? open(headerOf(file, undefined)), cut: true };
}
