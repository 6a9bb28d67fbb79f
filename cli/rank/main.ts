// The first code that a rank's thread runs.
import { fileURLToPath } from 'node:url';
import { workerData } from 'node:worker_threads';
import { MpiError, show } from '../../core/errors.js';
import { takeSeat } from '../../plugins/launchers/threads/ticket.js';
import { distFile } from '../dist.js';
import type { Briefing, RankMessage } from '../job/protocol.js';
import { packThrown } from '../job/thrown.js';
import { installLoader } from '../loader/install.js';
import { connectStdio } from './stdio.js';

const briefing = workerData as Briefing;
const { ticket, task, port } = briefing;
const tell = (message: RankMessage): void => port.postMessage(message);

function abort(code: number, reason: string): never {
  tell({ kind: 'abort', code, reason });
  // Not process.exit, whose listeners could finalize or keep the rank going. The starting thread stops this one.
  for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
}

async function call(program: string, data: unknown): Promise<void> {
  const { default: job } = await import(program);
  if (typeof job !== 'function') {
    const problem = `The default export of ${fileURLToPath(program)} is ${show(job)}.`;
    throw new MpiError('MPI_ERR_ARG', problem, 'Export a function (mpi, data) => result.');
  }
  const value: unknown = await job(await library.init(), data);
  try {
    tell({ kind: 'result', value });
  } catch (cause) {
    const remedy = 'Return only what structuredClone accepts.';
    throw new MpiError('MPI_ERR_ARG', 'The result cannot leave the rank.', remedy, { cause });
  }
  // The function has returned, so a timer or a socket that it left open must not hold up the job.
  process.exit();
}

connectStdio(briefing);
takeSeat({ ticket, abort });
process.argv[1] = fileURLToPath(task.program);
process.on('uncaughtExceptionMonitor', (error) => {
  if (process.listenerCount('uncaughtException') > 0 || process.hasUncaughtExceptionCaptureCallback()) return;
  tell({ kind: 'throw', thrown: packThrown(error) });
});
// Before the hooks, which slow down every import that passes them.
const library = await import(distFile('index.js').href);
installLoader(briefing.compiler);

if (task.kind === 'call') await call(task.program, task.data);
else await import(task.program);
