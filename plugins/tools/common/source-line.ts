// Finds the line of the program from which a call came.
import { findSourceMap } from 'node:module';
import { dirname, isAbsolute, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { InterceptedCall } from '../../../core/index.js';

/** A place in the program. There is one object for each, which is mapped to the source only when it is read. */
export class SourceLine {
  private mapped: string | undefined;

  constructor(
    private readonly script: string,
    private readonly line: number,
    private readonly column: number,
  ) {}

  /** `path:line:column`, with an absolute path. */
  get text(): string {
    return (this.mapped ??= this.map());
  }

  private map(): string {
    const { script, line, column } = this;
    const entry = findSourceMap(script)?.findEntry(line - 1, column - 1);
    if (entry === undefined || !('originalSource' in entry)) return `${pathOf(script)}:${line}:${column}`;
    return `${pathOf(entry.originalSource)}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
  }
}

const known = new Map<string, Map<number, SourceLine>>();
const giveFrames = (_: Error, frames: NodeJS.CallSite[]): NodeJS.CallSite[] => frames;
const DEEPEST_CALL = 64;
let library: string | undefined;

function pathOf(script: string): string {
  return script.startsWith('file:') ? fileURLToPath(script) : script;
}

function framesBelow(entry: InterceptedCall['entry'] | undefined, limit: number): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: unknown } = {};
  Error.stackTraceLimit = limit;
  Error.prepareStackTrace = giveFrames;
  Error.captureStackTrace(holder, entry);
  const { stack } = holder;
  Error.stackTraceLimit = stackTraceLimit;
  Error.prepareStackTrace = prepareStackTrace;
  return Array.isArray(stack) ? stack : [];
}

/** The library is one file, and the code that starts a rank lies beside it. */
function libraryFile(): string {
  return (library ??= framesBelow(undefined, 1)[0]?.getFileName() ?? '');
}

function isProgram(frame: NodeJS.CallSite): boolean {
  const script = frame.getFileName();
  return Boolean(script) && !script!.startsWith('node:') && (known.has(script!) || !isOurs(script!));
}

function isOurs(script: string): boolean {
  if (script === libraryFile()) return true;
  // The conformance suite lies there too, but is a program, and has a source map.
  return dirname(pathOf(script)) === dirname(pathOf(libraryFile())) && findSourceMap(script) === undefined;
}

function lineOf(frame: NodeJS.CallSite | undefined): SourceLine | undefined {
  if (frame === undefined) return undefined;
  const script = frame.getFileName()!;
  if (!known.has(script)) known.set(script, new Map());
  const lines = known.get(script)!;
  const position = frame.getPosition();
  if (!lines.has(position))
    lines.set(position, new SourceLine(script, frame.getLineNumber()!, frame.getColumnNumber()!));
  return lines.get(position);
}

/** Where the program made a call that is being intercepted. It reads one frame, in a few microseconds. */
export function lineOfCall({ entry }: InterceptedCall): SourceLine | undefined {
  return lineOf(framesBelow(entry, 1).find(isProgram));
}

/** The library's call that is in progress, and where the program made it, for a tool that intercepts nothing. */
export function currentCall(): { name: string | undefined; line: SourceLine | undefined } {
  const frames = framesBelow(undefined, DEEPEST_CALL);
  const outside = frames.findIndex((frame) => isProgram(frame) || frame.getFunctionName() === 'emit');
  const inside = frames.slice(0, outside).filter((frame) => frame.getFileName() === libraryFile());
  const names = inside.map((frame) => frame.getFunctionName()?.replace(/^.*\./, ''));
  return {
    name: names.includes('finalize') ? 'finalize' : names.findLast(Boolean),
    line: lineOf(frames.find(isProgram)),
  };
}

/**
 * Finds the `await` that gave a thenable the function `resume`, and tells `found` in a microtask. V8 follows a chain of
 * promises to the async function at its end, so this builds a chain to `resume` that never settles.
 */
export function findAwait(resume: (value: never) => unknown, found: (line: SourceLine | undefined) => void): void {
  const look = (): Promise<never> => {
    found(lineOf(framesBelow(look, DEEPEST_CALL).find((frame) => frame.isAsync() && isProgram(frame))));
    return new Promise(() => undefined);
  };
  void Promise.resolve().then(look).then(resume);
}

/** Shortens the text of a line that lies under the working directory. */
export function shorten(text: string): string {
  const short = isAbsolute(text) ? relative(process.cwd(), text) : text;
  return short.startsWith('..') ? text : short;
}
