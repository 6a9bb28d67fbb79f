// Runs a job on this machine, and watches over it.
import { issueTickets, Phase } from '../../plugins/launchers/threads/ticket.js';
import { Compiler } from '../loader/compiler.js';
import type { Crew, JobListener } from './crew.js';
import { aborted, exited, gaveNoResult, interrupted, neverJoined, neverLeft, threw, type Failure } from './failure.js';
import { JobInput } from './input.js';
import { layOut } from './layout.js';
import { JobOutput, terminals } from './output.js';
import type { JobPlan } from './plan.js';
import type { Orders, RankMessage, Task } from './protocol.js';
import { RankProcesses } from './rank-processes.js';
import { RankThreads } from './rank-threads.js';

/** After a failure the other ranks run on this long, since one of them may be about to print why. */
const GRACE_MS = 300;
/** How often to look whether a rank has begun to wait for one that is gone. */
const ABSENCE_CHECK_MS = 50;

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
export function runJob(job: Job): Promise<Outcome> {
  return new Supervisor(job).run();
}

function hireCrew(job: Job, listener: JobListener): Crew {
  const { task, args = [], hasInput = false, choices } = job;
  const orders: Orders = { task, args, hasInput, terminals: terminals() };
  const { processes, ...layout } = layOut(job);
  return processes
    ? new RankProcesses({ ...layout, processes }, choices, orders, listener)
    : new RankThreads(issueTickets(layout.nodeOf, choices), orders, listener);
}

class Supervisor {
  private readonly crew: Crew;
  private readonly output: JobOutput;
  private readonly input = new JobInput();
  private readonly compiler: Compiler;
  private readonly results: unknown[] = [];
  private readonly timers: NodeJS.Timeout[] = [];
  private failure: Failure | undefined;

  constructor(private readonly job: Job) {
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

  async run(): Promise<Outcome> {
    const { signal, task } = this.job;
    const cancel = (): void =>
      this.fail(interrupted('The job was cancelled by its signal.', 'See the cause of this error.', signal?.reason), 0);
    signal?.addEventListener('abort', cancel);
    if (signal?.aborted) cancel();
    try {
      if (!this.failure) this.crew.start();
      this.compiler.prepare(task.program);
    } catch (error) {
      const remedy = 'Pass only data that structuredClone accepts, and no more ranks than the system has threads for.';
      this.fail(interrupted(`Could not start the ranks: ${(error as Error).message}`, remedy, error), 0);
    }
    const stuck = await this.crew.ended();

    signal?.removeEventListener('abort', cancel);
    await this.output.drain(this.failure !== undefined);
    this.timers.forEach(clearTimeout);
    return { results: this.results, failure: this.failure, stuck };
  }

  private receive(rank: number, message: RankMessage): void {
    if (message.kind === 'write') this.output.accept(rank, message);
    else if (message.kind === 'result') this.results[rank] = message.value;
    else if (message.kind === 'throw') this.fail(threw(rank, message.thrown));
    else if (message.kind === 'abort') this.fail(aborted(rank, message.code, message.reason));
    else if (message.kind === 'raw') process.stdin.setRawMode(message.on);
    else if (message.kind === 'read') {
      this.input
        .next(() => this.output.showPrompt(rank))
        .then((bytes) => this.crew.sendInput(bytes))
        .catch((error: Error) => {
          this.fail(interrupted(`Could not read stdin: ${error.message}.`, 'Check where it comes from.', error));
        });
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

  /** Ends the job. Only the first failure counts: the later ones repeat it or follow from it. */
  private fail(failure: Failure, graceMs = GRACE_MS): void {
    if (this.failure) return;
    this.failure = failure;
    this.timers.push(setTimeout(() => this.crew.stop(), graceMs));
  }
}
