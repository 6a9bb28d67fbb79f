// The ranks that are worker threads of this process.
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import type { ProgressWatch } from '../../core/contracts/launcher.js';
import { MpiError } from '../../core/errors.js';
import { Phase, Word, wordOf, type Ticket } from '../../plugins/launchers/threads/ticket.js';
import { WorkerInterrupter } from '../../plugins/launchers/watcher/inspector.js';
import { Watch } from '../../plugins/launchers/watcher/watch.js';
import { distFile } from '../dist.js';
import { createLink, serveLink } from '../loader/link.js';
import type { Crew, CrewListener } from './crew.js';
import type { Briefing, Orders, RankMessage, StarterMessage } from './protocol.js';
import { whenStuck } from './stopping.js';
import { packThrown, unreadable } from './thrown.js';

/** Direct linking needs this flag. A list replaces the flags that a rank inherits, and cannot repeat V8's. */
const EXEC_ARGV = process.execArgv.length === 0 ? ['--experimental-vm-modules'] : undefined;

interface RankThread {
  worker: Worker;
  port: MessagePort;
  compilerPort: MessagePort;
  /** Takes the rank's last messages and closes its ports. */
  disconnect(): void;
}

export class RankThreads implements Crew {
  private readonly running = new Map<number, RankThread>();
  private readonly watches: Watch[] = [];
  private interrupter: WorkerInterrupter | undefined;
  private patience: NodeJS.Timeout | undefined;
  private end: (() => void) | undefined;

  constructor(
    private readonly tickets: readonly Ticket[],
    private readonly orders: Orders,
    private readonly listener: CrewListener,
    readonly outputWords: Int32Array = new Int32Array(new SharedArrayBuffer(8)),
  ) {}

  start(): void {
    for (const ticket of this.tickets) this.startRank(ticket);
  }

  async ended(): Promise<boolean> {
    if (this.running.size > 0) await new Promise<void>((resolve) => (this.end = resolve));
    return this.release();
  }

  /** Takes the last messages of the ranks that are still running, and says whether there are any. */
  release(): boolean {
    clearTimeout(this.patience);
    for (const watch of this.watches) watch.stop();
    this.interrupter?.close();
    for (const { worker, disconnect } of this.running.values()) {
      disconnect();
      worker.unref();
    }
    return this.running.size > 0;
  }

  send(rank: number, message: StarterMessage, transfer?: ArrayBuffer[]): void {
    this.running.get(rank)?.port.postMessage(message, transfer);
  }

  unref(): void {
    for (const { worker, port, compilerPort } of this.running.values()) {
      for (const handle of [worker, port, compilerPort]) handle.unref();
    }
  }

  /** Answers every rank's `exchange`. */
  sendTexts(texts: string[]): void {
    for (const { port } of this.running.values()) port.postMessage({ kind: 'texts', texts } satisfies StarterMessage);
  }

  anyJoined(): boolean {
    return this.tickets.some((ticket) => phaseOf(ticket) !== Phase.Started);
  }

  stop(): void {
    for (const { worker } of this.running.values()) void worker.terminate();
    const threads = (): number[] => this.tickets.filter(({ rank }) => this.running.has(rank)).map(threadOf);
    if (this.running.size > 0) this.patience ??= whenStuck(threads, () => this.end?.());
  }

  private watchOver(rank: number, threadId: number, request: ProgressWatch): void {
    try {
      const interrupter = (this.interrupter ??= new WorkerInterrupter());
      const watch = new Watch(request, (expression) => interrupter.interrupt(threadId, expression));
      this.watches.push(watch);
      void watch.run();
    } catch (cause) {
      const problem = `Progress while a rank computes needs node:inspector: ${(cause as Error).message}.`;
      const error = new MpiError('MPI_ERR_OTHER', problem, 'Set core.asyncProgress to off.', { rank, cause });
      this.listener.message(rank, { kind: 'throw', thrown: packThrown(error) });
    }
  }

  private startRank(ticket: Ticket): void {
    const { rank } = ticket;
    const { task, args, terminals, hasInput } = this.orders;
    const { port1: port, port2 } = new MessageChannel();
    const [compiler, compilerEnd] = createLink();
    const briefing: Briefing = {
      ticket,
      task,
      port: port2,
      compiler,
      outputWords: this.outputWords,
      terminals,
      hasInput: rank === 0 && hasInput,
    };
    const worker = new Worker(distFile('rank.cjs'), {
      name: `rank ${rank}`,
      argv: [...args],
      env: { ...process.env },
      execArgv: EXEC_ARGV,
      workerData: briefing,
      transferList: [port2, compiler.port],
      // The rank brings its own streams. These two stop Node from piping the unused ones.
      stdout: true,
      stderr: true,
    });

    const receive = (message: RankMessage): void =>
      message.kind === 'watch'
        ? this.watchOver(rank, worker.threadId, message.watch)
        : this.listener.message(rank, message);
    const takeMessages = (): void => {
      for (let next; (next = nextMessage(port));) receive(next);
    };
    const disconnect = (): void => {
      takeMessages();
      port.close();
      compilerEnd.port.close();
    };
    port.on('message', receive);
    port.on('messageerror', (error) => receive({ kind: 'throw', thrown: unreadable(error) }));
    serveLink(compilerEnd, (url) => this.listener.compile(url));
    this.running.set(rank, { worker, port, compilerPort: compilerEnd.port, disconnect });
    worker.on('error', (error) => {
      // The rank's own account is the better one, but it gives none if it ran out of memory.
      takeMessages();
      receive({ kind: 'throw', thrown: packThrown(error) });
    });
    worker.on('exit', (code) => {
      disconnect();
      this.running.delete(rank);
      this.listener.exit(rank, code, phaseOf(ticket));
      if (this.running.size === 0) this.end?.();
    });
  }
}

function threadOf({ rank, records }: Ticket): number {
  return Atomics.load(records, wordOf(rank, Word.Thread));
}

function nextMessage(port: MessagePort): RankMessage | undefined {
  try {
    return receiveMessageOnPort(port)?.message;
  } catch (error) {
    return { kind: 'throw', thrown: unreadable(error) };
  }
}

function phaseOf({ rank, records }: Ticket): Phase {
  return Atomics.load(records, wordOf(rank, Word.Phase));
}
