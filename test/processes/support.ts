import { readFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { JOIN } from '../launcher/support.js';

function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
  } catch {
    return false;
  }
}

/** Fails unless the processes end within 30 s, and then ends them. */
export async function expectGone(pids) {
  for (let waited = 0; waited < 30_000 && pids.some(isRunning); waited += 20) await delay(20);
  const left = pids.filter(isRunning);
  for (const pid of left) process.kill(pid, 'SIGKILL');
  expect(left).toEqual([]);
}

/** Rank 0 prints all process ids and blocks, the last rank computes, and any between them do `action`. */
export const endless = (action = '') => `${JOIN}
  const pids = world.allgatherValue(process.pid);
  if (rank === 0) console.log('pids', JSON.stringify(pids), 'ready');
  world.barrier();
  if (rank === 0) world.recv(new Int32Array(1), 1);
  if (rank === world.size - 1) for (;;);
  ${action}`;

export const pidsIn = (stdout) => JSON.parse(/pids (\S+)/.exec(stdout)[1]);

/** The process ids of a running job of `endless`. */
export async function pidsOf({ child, printed }) {
  let stdout = '';
  child.stdout.on('data', (text) => (stdout += text));
  await printed('ready');
  return pidsIn(stdout);
}

const EXIT_SLOWLY = `process.on('exit', () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500));`;

/** What a rank does, the exit code under PMI, and the report. */
export const PMI_FAILURES = [
  [`${EXIT_SLOWLY} throw new RangeError('bad')`, 1, /rank 1 on \S+ failed[^]*RangeError: bad/],
  [`mpi.abort(7, 'no luck')`, 7, /rank 1 on \S+ aborted the job with code 7: no luck/],
  [`process.kill(process.pid, 'SIGKILL')`, 1, /rank 1 on \S+ died/],
];
