// Runs code in another thread of this process, even in a busy loop. The sessions are in-process: no port is opened.
import type { Session } from 'node:inspector';
import { createRequire } from 'node:module';
import { isMainThread } from 'node:worker_threads';

/** Only the main thread knows the workers, so every session goes to it. */
function connect(): Session {
  const session: Session = new (createRequire(import.meta.url)('node:inspector').Session)();
  if (isMainThread) session.connect();
  else session.connectToMainThread();
  return session;
}

/** The session lasts no longer than it must: Node would not let the process exit quietly while it is open. */
export function interruptMainThread(expression: string): void {
  const session = connect();
  session.post('Runtime.evaluate', { expression });
  session.disconnect();
}

/** Interrupts workers, which are known by their thread ids. */
export class WorkerInterrupter {
  private readonly session = connect();
  private readonly sessionIds = new Map<number, string>();
  /** Interrupts for workers that the session has not yet reported. */
  private readonly early = new Map<number, string>();

  constructor() {
    this.session.on('NodeWorker.attachedToWorker', ({ params: { sessionId, workerInfo } }) => {
      const threadId = Number(/^\[worker (\d+)\]/.exec(workerInfo.title)?.[1] ?? workerInfo.workerId);
      this.sessionIds.set(threadId, sessionId);
      if (this.early.has(threadId)) this.interrupt(threadId, this.early.get(threadId)!);
    });
    this.session.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
  }

  interrupt(threadId: number, expression: string): void {
    const sessionId = this.sessionIds.get(threadId);
    if (sessionId === undefined) return void this.early.set(threadId, expression);
    const message = JSON.stringify({ id: 1, method: 'Runtime.evaluate', params: { expression } });
    this.session.post('NodeWorker.sendMessageToWorker', { sessionId, message });
  }

  close(): void {
    this.session.disconnect();
  }
}
