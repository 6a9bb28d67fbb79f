// Runs a job on this machine, and watches over it.
import { issueTickets, Phase } from '../../plugins/launchers/threads/ticket.js';
import { Compiler } from '../loader/compiler.js';
import type { Crew, JobListener } from './crew.js';
import { deliveriesOf, type Delivery, type JobData } from './deliveries.js';
import { aborted, cancelled, exited, gaveNoResult, interrupted, neverJoined, neverLeft, threw } from './failure.js';
import type { Failure } from './failure.js';
import { JobInput } from './input.js';
import { layOut } from './layout.js';
import { JobOutput, terminals } from './output.js';
import { unwrap } from './parcel.js';
import type { JobPlan } from './plan.js';
import type { Answer, Orders, RankMessage, Task } from './protocol.js';
import { RankProcesses } from './rank-processes.js';
import { RankThreads } from './rank-threads.js';
import { unreadable } from './thrown.js';

/** After a failure the other ranks run on this long, since one of them may be about to print why. */
const GRACE_MS = 300;
/** How often to look whether a rank has begun to wait for one that is gone. */
const ABSENCE_CHECK_MS = 50;

export interface Job extends JobPlan {
  task: Task & JobData;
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

type AnswerListener = (rank: number, result: unknown, leftover: string | undefined) => void;

/** Runs a job to its end, and until all its output is written. */
export function runJob(job: Job): Promise<Outcome> {
  return new Supervisor(job).run();
}

function hireCrew(job: Job, listener: JobListener): Crew {
  const { args = [], hasInput = false, choices } = job;
  // The data goes by message, to each rank its own.
  const task = { ...job.task, data: undefined, dataPerRank: undefined };
  const orders: Orders = { task, args, hasInput, terminals: terminals() };
  const { processes, ...layout } = layOut(job);
  return processes
    ? new RankProcesses({ ...layout, processes }, choices, orders, listener)
    : new RankThreads(issueTickets(layout.nodeOf, choices), orders, listener);
}

/** Watches over the ranks of a job, or over those of a pool for as long as they last. */
export class Supervisor {
  private readonly crew: Crew;
  private readonly output: JobOutput;
  private readonly input = new JobInput();
  private readonly compiler: Compiler;
  private readonly results: unknown[] = [];
  private readonly timers: NodeJS.Timeout[] = [];
  private readonly deliveries: Delivery[];
  private failure: Failure | undefined;

  constructor(
    private readonly job: Job,
    private readonly onAnswer: AnswerListener = (rank, result) => void (this.results[rank] = result),
  ) {
    this.deliveries = job.task.kind === 'call' && !job.signal?.aborted ? deliveriesOf(job.task, job) : [];
    this.compiler = new Compiler(job.task.kind === 'run' ? job.task.program : undefined);
    this.crew = hireCrew(job, {
      message: (rank, message) => this.receive(rank, message),
      exit: (rank, code, phase) => this.judgeExit(rank, code, phase),
      compile: (url) => this.compiler.get(url),
      fail: (failure) => this.fail(failure),
    });
    this.output = new JobOutput(this.crew.outputWords, job.labelled ?? false, (stream, error) =>
      this.fail(interrupted(`Could not write to ${stream}: ${error.message}.`, 'Send it elsewhere.', error)),
    );
  }

  get failed(): boolean {
    return this.failure !== undefined;
  }

  async run(): Promise<Outcome> {
    const { signal, task } = this.job;
    const cancel = (): void => this.fail(cancelled(signal?.reason), 0);
    signal?.addEventListener('abort', cancel);
    if (signal?.aborted) cancel();
    try {
      if (!this.failure) this.crew.start();
      if (task.kind === 'run') this.compiler.prepare(task.program);
      if (task.kind === 'call') this.call(task.program, this.deliveries.splice(0));
    } catch (error) {
      const remedy = 'Start no more ranks than the system has threads for.';
      this.fail(interrupted(`Could not start the ranks: ${(error as Error).message}`, remedy, error), 0);
    }
    const stuck = await this.crew.ended();

    signal?.removeEventListener('abort', cancel);
    await this.output.drain(this.failure !== undefined);
    this.timers.forEach(clearTimeout);
    return { results: this.results, failure: this.failure, stuck };
  }

  /** Has each rank call a program's function. */
  call(program: string, deliveries: readonly Delivery[]): void {
    this.compiler.prepare(program);
    try {
      for (const [rank, { parcel, transfer }] of deliveries.entries()) {
        this.crew.send(rank, { kind: 'call', program, parcel }, transfer);
      }
    } catch (error) {
      // Some ranks may have begun, and their answers must not be taken for those of a later job.
      const remedy = 'Pass only what structuredClone accepts, and nest it less deeply.';
      this.fail(interrupted('The data could not be sent to every rank.', remedy, error), 0);
    }
  }

  /** Has the ranks of a pool finalize and end. */
  dismiss(): void {
    for (let rank = 0; rank < this.job.ranks; rank++) this.crew.send(rank, { kind: 'close' });
  }

  flushOutput(): Promise<void> {
    return this.output.catchUp();
  }

  unref(): void {
    this.crew.unref();
  }

  /** Ends the job. Only the first failure counts: the later ones repeat it or follow from it. */
  fail(failure: Failure, graceMs = GRACE_MS): void {
    if (this.failure) return;
    this.failure = failure;
    this.timers.push(setTimeout(() => this.crew.stop(), graceMs));
  }

  private receive(rank: number, message: RankMessage): void {
    if (message.kind === 'write') this.output.accept(rank, message);
    else if (message.kind === 'result') this.takeAnswer(rank, message);
    else if (message.kind === 'quit') this.fail(gaveNoResult(rank));
    else if (message.kind === 'throw') this.fail(threw(rank, message.thrown));
    else if (message.kind === 'abort') this.fail(aborted(rank, message.code, message.reason));
    else if (message.kind === 'raw') process.stdin.setRawMode(message.on);
    else if (message.kind === 'read') {
      this.input
        .next(() => this.output.showPrompt(rank))
        .then((bytes) => this.crew.send(0, { kind: 'input', bytes }))
        .catch((error: Error) => {
          this.fail(interrupted(`Could not read stdin: ${error.message}.`, 'Check where it comes from.', error));
        });
    }
  }

  private takeAnswer(rank: number, { parcel, leftover }: Answer): void {
    try {
      this.onAnswer(rank, unwrap(parcel), leftover);
    } catch (error) {
      this.fail(threw(rank, unreadable(error)));
    }
  }

  private judgeExit(rank: number, code: number, phase: Phase): void {
    if (this.failure) return;
    if (code !== 0) this.fail(exited(rank, code));
    else if (this.job.task.kind === 'call' && !(rank in this.results)) this.fail(gaveNoResult(rank));
    else if (phase === Phase.Joined) this.fail(neverLeft(rank));
    else if (phase === Phase.Started) {
      const check = (): void => {
        if (this.crew.anyJoined()) this.fail(neverJoined(rank), 0);
      };
      this.timers.push(setInterval(check, ABSENCE_CHECK_MS));
    }
  }
}
