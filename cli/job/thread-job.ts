// Runs a job whose ranks are worker threads of this process, and watches over it.
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import { issueTickets, Phase, Word, wordOf, type Ticket } from '../../plugins/launchers/threads/ticket.js';
import { distFile } from '../dist.js';
import { Compiler } from '../loader/compiler.js';
import { sendCodeCache } from '../loader/library.js';
import { createLink } from '../loader/link.js';
import { aborted, exited, gaveNoResult, interrupted, neverJoined, neverLeft, threw, type Failure } from './failure.js';
import { JobInput } from './input.js';
import { JobOutput, terminals } from './output.js';
import type { JobPlan } from './plan.js';
import type { Briefing, RankMessage, Task } from './protocol.js';
import { packThrown } from './thrown.js';

/** After a failure the other ranks run on this long, since one of them may be about to print why. */
const GRACE_MS = 300;
/** A thread inside a system call cannot be stopped. The job waits this long for it. */
const STOP_MS = 700;
/** How often to look whether a rank has begun to wait for one that is gone. */
const ABSENCE_CHECK_MS = 50;
/** Direct linking needs this flag. A list replaces the flags that a rank inherits, and cannot repeat V8's. */
const EXEC_ARGV = process.execArgv.length === 0 ? ['--experimental-vm-modules'] : undefined;

export interface Job extends JobPlan {
  task: Task;
  args?: readonly string[];
  /** Starts each line of output with its rank. */
  labelled?: boolean;
  /** Gives rank 0 the standard input. */
  hasInput?: boolean;
  signal?: AbortSignal;
}

export interface Outcome {
  results: unknown[];
  failure?: Failure;
  /** Whether a rank could not be stopped. */
  stuck: boolean;
}

/** Runs a job to its end, and until all its output is written. */
export function runThreadJob(job: Job): Promise<Outcome> {
  return new ThreadJob(job).run();
}

class ThreadJob {
  private readonly tickets: Ticket[];
  private readonly output: JobOutput;
  private readonly input = new JobInput();
  private readonly compiler: Compiler;
  /** The living ranks, each with the function that takes its last messages and closes its ports. */
  private readonly running = new Map<Worker, () => void>();
  private readonly results: unknown[] = [];
  private readonly timers: NodeJS.Timeout[] = [];
  private failure: Failure | undefined;
  private end!: () => void;

  constructor(private readonly job: Job) {
    this.compiler = new Compiler(job.task.kind === 'run' ? job.task.program : undefined);
    this.tickets = issueTickets(job.ranks, job.nodes, job.choices);
    this.output = new JobOutput(job.labelled ?? false, (stream, error) =>
      this.fail(interrupted(`Could not write to ${stream}: ${error.message}.`, 'Send it elsewhere.', error)),
    );
  }

  async run(): Promise<Outcome> {
    const { signal, task } = this.job;
    const ended = new Promise<void>((resolve) => (this.end = resolve));
    const cancel = (): void =>
      this.fail(interrupted('The job was cancelled by its signal.', 'See the cause of this error.', signal?.reason), 0);
    signal?.addEventListener('abort', cancel);
    if (signal?.aborted) cancel();
    try {
      sendCodeCache(this.failure ? [] : this.tickets.map((ticket) => this.start(ticket)));
      this.compiler.prepare(task.program);
    } catch (error) {
      const remedy = 'Pass only data that structuredClone accepts, and no more ranks than the system has threads for.';
      this.fail(interrupted(`Could not start the ranks: ${(error as Error).message}`, remedy, error), 0);
    }
    if (this.running.size > 0) await ended;

    signal?.removeEventListener('abort', cancel);
    for (const [worker, disconnect] of this.running) {
      disconnect();
      worker.unref();
    }
    await this.output.drain(this.failure !== undefined);
    this.timers.forEach(clearTimeout);
    return { results: this.results, failure: this.failure, stuck: this.running.size > 0 };
  }

  /** Starts a rank, and gives the port for its code cache. */
  private start(ticket: Ticket): MessagePort {
    const { rank } = ticket;
    const { port1: port, port2 } = new MessageChannel();
    const [compiler, compilerEnd] = createLink();
    const { port1: cachePort, port2: codeCache } = new MessageChannel();
    const briefing: Briefing = {
      ticket,
      task: this.job.task,
      port: port2,
      compiler,
      codeCache,
      outputWords: this.output.words,
      terminals: terminals(),
      hasInput: rank === 0 && this.job.hasInput === true,
    };
    const worker = new Worker(distFile('rank.cjs'), {
      name: `rank ${rank}`,
      argv: [...(this.job.args ?? [])],
      env: { ...process.env },
      execArgv: EXEC_ARGV,
      workerData: briefing,
      transferList: [port2, compiler.port, codeCache],
      // The rank brings its own streams. These two stop Node from piping the unused ones.
      stdout: true,
      stderr: true,
    });

    const receive = (message: RankMessage): void => this.receive(rank, port, message);
    const takeMessages = (): void => {
      for (let next; (next = receiveMessageOnPort(port));) receive(next.message);
    };
    const disconnect = (): void => {
      takeMessages();
      port.close();
      compilerEnd.port.close();
    };
    port.on('message', receive);
    this.compiler.serve(compilerEnd);
    this.running.set(worker, disconnect);
    worker.on('error', (error) => {
      // The rank's own account is the better one, but it gives none if it ran out of memory.
      takeMessages();
      this.fail(threw(rank, packThrown(error)));
    });
    worker.on('exit', (code) => {
      disconnect();
      this.running.delete(worker);
      this.judgeExit(rank, code);
      if (this.running.size === 0) this.end();
    });
    return cachePort;
  }

  private receive(rank: number, port: MessagePort, message: RankMessage): void {
    if (message.kind === 'write') this.output.accept(rank, message);
    else if (message.kind === 'result') this.results[rank] = message.value;
    else if (message.kind === 'throw') this.fail(threw(rank, message.thrown));
    else if (message.kind === 'abort') this.fail(aborted(rank, message.code, message.reason));
    else if (message.kind === 'raw') process.stdin.setRawMode(message.on);
    else {
      this.input
        .sendNext(port, () => this.output.showPrompt(rank))
        .catch((error: Error) => {
          this.fail(interrupted(`Could not read stdin: ${error.message}.`, 'Check where it comes from.', error));
        });
    }
  }

  private phaseOf(rank: number): Phase {
    return Atomics.load(this.tickets[rank].records, wordOf(rank, Word.Phase));
  }

  private judgeExit(rank: number, code: number): void {
    if (this.failure) return;
    if (code !== 0) this.fail(exited(rank, code));
    else if (this.job.task.kind === 'call' && !(rank in this.results)) this.fail(gaveNoResult(rank));
    else if (this.phaseOf(rank) === Phase.Joined) this.fail(neverLeft(rank));
    else if (this.phaseOf(rank) === Phase.Started) {
      const check = (): void => {
        if (this.tickets.some((other) => this.phaseOf(other.rank) !== Phase.Started)) this.fail(neverJoined(rank), 0);
      };
      this.timers.push(setInterval(check, ABSENCE_CHECK_MS));
    }
  }

  /** Ends the job. Only the first failure counts: the later ones repeat it or follow from it. */
  private fail(failure: Failure, graceMs = GRACE_MS): void {
    if (this.failure) return;
    this.failure = failure;
    const stop = (): void => {
      for (const worker of this.running.keys()) void worker.terminate();
      this.timers.push(setTimeout(this.end, STOP_MS));
    };
    this.timers.push(setTimeout(stop, graceMs));
  }
}
