import { Worker } from 'node:worker_threads';
import type { ProgressWatch } from '../../../core/index.js';

/** The life of a watcher's thread. */
export const enum Duty {
  Starting,
  Watching,
  Dismissed,
  Off,
}

/** The longest wait, in milliseconds, for a thread that has been dismissed. */
const PATIENCE = 2000;

/**
 * Starts a thread that watches over the main one. Call the result before the process exits, when Node terminates that
 * thread, which must by then have stopped listening to C.
 */
export function startWatcher(watch: ProgressWatch): () => void {
  const duty = new Int32Array(new SharedArrayBuffer(4));
  const options = { name: 'watcher', execArgv: [], workerData: { watch, duty } };
  new Worker(new URL('watcher.cjs', import.meta.url), options).unref();
  return () => {
    if (Atomics.exchange(duty, 0, Duty.Dismissed) !== Duty.Watching) return;
    Atomics.notify(duty, 0);
    Atomics.wait(duty, 0, Duty.Dismissed, PATIENCE);
  };
}
