// A thread's line to the compiler. Ranks share the one in the starting thread, which compiles each file once.
import { MessageChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';

export interface CompilerLink {
  port: MessagePort;
  /** Set when the answer is in the port. */
  answered: Int32Array;
}

export type Compiled = { code: string } | { error: string };

/** The two ends of a new line. It closes when the thread at either end does. */
export function createLink(): [CompilerLink, CompilerLink] {
  const { port1, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  return [
    { port: port1, answered },
    { port: port2, answered },
  ];
}

/** Answers the thread at the other end. */
export function serveLink({ port, answered }: CompilerLink, compile: (url: string) => Promise<Compiled>): void {
  port.on('message', async (url: string) => {
    port.postMessage(await compile(url));
    Atomics.store(answered, 0, 1);
    Atomics.notify(answered, 0);
  });
}

/** The JavaScript for a TypeScript file. It blocks, as Node's in-thread hooks must. */
export function fetchCompiled({ port, answered }: CompilerLink, url: string): string {
  Atomics.store(answered, 0, 0);
  port.postMessage(url);
  while (Atomics.load(answered, 0) === 0) Atomics.wait(answered, 0, 0);
  const compiled: Compiled = receiveMessageOnPort(port)?.message;
  if ('code' in compiled) return compiled.code;
  // The message points into the source; a stack would only point into the loader.
  throw Object.assign(new SyntaxError(compiled.error), { stack: `SyntaxError: ${compiled.error}` });
}
