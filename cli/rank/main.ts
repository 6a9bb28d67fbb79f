// The first code that a rank's thread runs.
import { fileURLToPath } from 'node:url';
import { workerData } from 'node:worker_threads';
import { show } from '../../core/errors.js';
import type * as Library from '../../index.js';
import { takeSeat } from '../../plugins/launchers/threads/ticket.js';
import { UNSETTLED_AWAIT, type Briefing, type RankMessage, type StarterMessage } from '../job/protocol.js';
import { packThrown } from '../job/thrown.js';
import { loadLibrary } from '../loader/library.js';
import { loadProgram, throwUncaught } from './program.js';
import { connectStdio } from './stdio.js';

const briefing = workerData as Briefing;
const { ticket, task, port } = briefing;
const tell = (message: RankMessage): void => port.postMessage(message);

function abort(code: number, reason: string): never {
  tell({ kind: 'abort', code, reason });
  // Not process.exit, whose listeners could finalize or keep the rank going. The starting thread stops this one.
  for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
}

function exchange(text: string): Promise<string[]> {
  // The reader of stdin shares the port, and decides whether that keeps the thread alive.
  const keepAlive = setInterval(() => undefined, 2 ** 30);
  return new Promise((resolve) => {
    port.on('message', function receive(message: StarterMessage) {
      if (message.kind !== 'texts') return;
      port.off('message', receive);
      clearInterval(keepAlive);
      resolve(message.texts);
    });
    tell({ kind: 'exchange', text });
  });
}

async function call({ init, MpiError }: typeof Library, job: unknown, data: unknown): Promise<void> {
  if (typeof job !== 'function') {
    const problem = `The default export of ${fileURLToPath(task.program)} is ${show(job)}.`;
    throw new MpiError('MPI_ERR_ARG', problem, 'Export a function (mpi, data) => result.');
  }
  const value: unknown = await job(await init(), data);
  try {
    tell({ kind: 'result', value });
  } catch (cause) {
    const remedy = 'Return only what structuredClone accepts.';
    throw new MpiError('MPI_ERR_ARG', 'The result cannot leave the rank.', remedy, { cause });
  }
  // The function has returned, so a timer or a socket that it left open must not hold up the job.
  process.exit();
}

async function perform(): Promise<void> {
  const library = loadLibrary();
  const exports = await loadProgram(briefing, library);
  if (task.kind === 'call') await call(library, exports.default, task.data);
}

connectStdio(briefing);
takeSeat({ ticket, abort, exchange, watchOver: (watch) => tell({ kind: 'watch', watch }) });
process.argv[1] = fileURLToPath(task.program);
process.on('uncaughtExceptionMonitor', (error) => {
  if (process.listenerCount('uncaughtException') > 0 || process.hasUncaughtExceptionCaptureCallback()) return;
  tell({ kind: 'throw', thrown: packThrown(error) });
});

const reportUnsettled = (): void => void (process.exitCode ??= UNSETTLED_AWAIT);
process.on('beforeExit', reportUnsettled);
perform()
  .finally(() => process.off('beforeExit', reportUnsettled))
  .catch(throwUncaught);
