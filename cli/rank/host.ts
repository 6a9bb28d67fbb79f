// The main thread of a process that holds ranks. It starts their threads, and relays between them and the launcher.
// It never computes, so it can end the process when the launcher has gone, whatever the ranks are doing.
import { closeSync, writeSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { MpiError } from '../../core/errors.js';
import { mapSharedPage } from '../../plugins/launchers/linux/libc.js';
import { issueTickets } from '../../plugins/launchers/threads/ticket.js';
import type { CrewListener } from '../job/crew.js';
import { OUTPUT_DESCRIPTOR, type FromHost, type Start, type ToHost } from '../job/host-protocol.js';
import { RankThreads } from '../job/rank-threads.js';
import { packThrown } from '../job/thrown.js';
import type { Compiled } from '../loader/link.js';

/** Ctrl-C reaches the launcher and this process at about the same time. This is the wait for the later of the two. */
const SIGNAL_LAG_MS = 50;

const files = new Map<string, Promise<Compiled>>();
const awaitedFiles = new Map<string, (compiled: Compiled) => void>();
let threads: RankThreads | undefined;
let ownRanks: number[] = [];
let lastSent = Promise.resolve();
/** Whether the launcher's end would be no news. */
let endExpected = false;

function send(message: FromHost): void {
  let sent!: () => void;
  const sending = new Promise<void>((resolve) => (sent = resolve));
  process.send!(message, undefined, undefined, () => sent());
  lastSent = sending;
}

const listener: CrewListener = {
  message(rank, message) {
    try {
      // The launcher would die of a message that it cannot read back. Results come as bytes.
      if (message.kind === 'throw') deserialize(serialize(message));
      send({ kind: 'message', rank, message });
    } catch (cause) {
      const problem = `The ${message.kind === 'throw' ? message.thrown.summary : 'result'} cannot leave the process.`;
      const remedy = "Put no SharedArrayBuffer, WebAssembly module or object of Node's own in it.";
      const error = new MpiError('MPI_ERR_ARG', problem, remedy, { rank, cause });
      send({ kind: 'message', rank, message: { kind: 'throw', thrown: packThrown(error) } });
    }
  },
  exit: (rank, code, phase) => send({ kind: 'exit', rank, code, phase }),
  compile(url) {
    if (!files.has(url)) {
      files.set(url, new Promise((resolve) => awaitedFiles.set(url, resolve)));
      send({ kind: 'compile', url });
    }
    return files.get(url)!;
  },
};

function start({ ranks, nodeOf, choices, spread, orders }: Start): void {
  const outputWords = new Int32Array(mapSharedPage(OUTPUT_DESCRIPTOR), 0, 2);
  closeSync(OUTPUT_DESCRIPTOR);
  const tickets = issueTickets(nodeOf, choices, spread).filter(({ rank }) => ranks.includes(rank));
  ownRanks = ranks;
  // A program need not close its pool.
  endExpected ||= orders.task.kind === 'serve';
  threads = new RankThreads(tickets, orders, listener, outputWords);
  threads.start();
}

/** An exit would have to stop the threads, which may be inside a system call or about to hear from C. */
const die = (): void => void process.kill(process.pid, 'SIGKILL');

async function stop(): Promise<void> {
  const anyRunning = threads?.release();
  await lastSent;
  if (anyRunning) die();
  process.exit();
}

function outliveNoLauncher(): void {
  try {
    if (!endExpected) writeSync(2, `tsmpi: the launcher has gone, which ended rank ${ownRanks.join(', ')}.\n`);
  } finally {
    die();
  }
}

process.on('message', (message: ToHost) => {
  if (message.kind === 'start') start(message);
  else if (message.kind === 'message') threads?.send(message.rank, message.message);
  else if (message.kind === 'texts') threads?.sendTexts(message.texts);
  else if (message.kind === 'compiled') awaitedFiles.get(message.url)?.(message.compiled);
  else void stop();
});
process.on('disconnect', () => setTimeout(outliveNoLauncher, SIGNAL_LAG_MS));
// A terminal sends these to every process of the job. The launcher decides, as it does for threads.
for (const signal of ['SIGINT', 'SIGHUP', 'SIGQUIT']) process.on(signal, () => (endExpected = true));
