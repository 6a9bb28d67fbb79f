// A rank's line to the compiler in the starting thread, which compiles each file once for all ranks.
import { receiveMessageOnPort, type MessagePort } from 'node:worker_threads';

export interface CompilerLink {
  port: MessagePort;
  /** Set when the answer is in the port. */
  answered: Int32Array;
}

export type Compiled = { code: string } | { error: string };

/** The JavaScript for a TypeScript file. It blocks, as Node's in-thread hooks must. */
export function fetchCompiled({ port, answered }: CompilerLink, url: string): string {
  Atomics.store(answered, 0, 0);
  port.postMessage(url);
  while (Atomics.load(answered, 0) === 0) Atomics.wait(answered, 0, 0);
  return codeOf(receiveMessageOnPort(port)?.message);
}

/** The code, unless compiling failed. */
export function codeOf(compiled: Compiled): string {
  if ('code' in compiled) return compiled.code;
  // The message points into the source; a stack would only point into the loader.
  throw Object.assign(new SyntaxError(compiled.error), { stack: `SyntaxError: ${compiled.error}` });
}
