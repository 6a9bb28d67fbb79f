// Tells a thread that is slow to stop, on a busy machine, from one that sleeps in a system call and never will.
import { readFileSync, readlinkSync } from 'node:fs';
import { STOP_MS } from './crew.js';

const LOOK_MS = 100;
/** Even a thread that runs may never stop, if it is in native code. */
const LONGEST_STOP_MS = 30_000;
const NOT_BEGUN = 0;
const UNKNOWN = -1;

/** The kernel's number for the calling thread. Only Linux tells. */
export function ownThread(): number {
  try {
    return Number(readlinkSync('/proc/thread-self').split('/')[2]);
  } catch {
    return UNKNOWN;
  }
}

/** Whether a thread runs, wants a core, waits for another thread, or has just ended. */
function isOnItsWay(thread: number): boolean {
  if (thread === NOT_BEGUN || thread === UNKNOWN) return thread === NOT_BEGUN;
  const read = (name: string): string => readFileSync(`/proc/self/task/${thread}/${name}`, 'latin1');
  try {
    return !/^State:\s*S/m.test(read('status')) || read('wchan').includes('futex');
  } catch (error) {
    return !(error as NodeJS.ErrnoException).path?.endsWith('wchan');
  }
}

/** Calls `giveUp` once all of the threads have slept for `STOP_MS`. Clear the timer when they have ended. */
export function whenStuck(threads: () => number[], giveUp: () => void): NodeJS.Timeout {
  let waited = 0;
  let slept = 0;
  return setInterval(() => {
    waited += LOOK_MS;
    slept = threads().some(isOnItsWay) ? 0 : slept + LOOK_MS;
    if (slept >= STOP_MS || waited >= LONGEST_STOP_MS) giveUp();
  }, LOOK_MS);
}
