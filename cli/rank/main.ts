// The first code that a rank's thread runs.
import { fileURLToPath } from 'node:url';
import { workerData } from 'node:worker_threads';
import { takeSeat, Word, wordOf } from '../../plugins/launchers/threads/ticket.js';
import { UNSETTLED_AWAIT, type Briefing, type RankMessage } from '../job/protocol.js';
import { ownThread } from '../job/stopping.js';
import { packThrown } from '../job/thrown.js';
import { loadLibrary } from '../loader/library.js';
import { Calls } from './calls.js';
import { receive } from './line.js';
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

async function exchange(text: string): Promise<string[]> {
  // The reader of stdin shares the port, and decides whether that keeps the thread alive.
  const keepAlive = setInterval(() => undefined, 2 ** 30);
  tell({ kind: 'exchange', text });
  const { texts } = await receive(port, 'texts');
  clearInterval(keepAlive);
  return texts;
}

async function perform(): Promise<void> {
  const library = loadLibrary();
  if (task.kind === 'serve') await new Calls(briefing, library).serve();
  else if (task.kind === 'call') await new Calls(briefing, library).callOnce(task.program);
  else await loadProgram(task, briefing, library);
}

Atomics.store(ticket.records, wordOf(ticket.rank, Word.Thread), ownThread());
connectStdio(briefing);
takeSeat({ ticket, abort, exchange, watchOver: (watch) => tell({ kind: 'watch', watch }) });
if (task.kind !== 'serve') process.argv[1] = fileURLToPath(task.program);
process.on('uncaughtExceptionMonitor', (error) => {
  if (process.listenerCount('uncaughtException') > 0 || process.hasUncaughtExceptionCaptureCallback()) return;
  tell({ kind: 'throw', thrown: packThrown(error) });
  // After the 'exit' listeners Node would send the error too, and end the process if it cannot be rebuilt there.
  process.once('exit', () => process.exit(1));
});
port.on('messageerror', throwUncaught);

const reportUnsettled = (): void => void (process.exitCode ??= UNSETTLED_AWAIT);
process.on('beforeExit', reportUnsettled);
perform()
  .finally(() => process.off('beforeExit', reportUnsettled))
  .catch(throwUncaught);
