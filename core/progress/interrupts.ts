// Progress while a rank computes. Another thread of the process, which the launcher supplies, notices that the rank
// has work and is not polling, and makes it run `serve` wherever it happens to be.
import { performance } from 'node:perf_hooks';
import type { Doorbell, Job } from '../contracts/launcher.js';
import { MpiError } from '../errors.js';
import type { Engine } from './engine.js';

const HANDLER = 'tsmpi.interrupt';
/** The longest that one interrupt works, in milliseconds, before it leaves the rest to the next. */
const LONGEST_TURN = 4;
/** A deeper stack is slow to read, and may have no room left for a device. */
const DEEPEST_STACK = 2000;
/** The parts of Node that devices call and that are not re-entrant. */
const FRAGILE = /^node:(internal\/)?(timers|buffer|async_hooks|linkedlist|priority_queue|worker)/;

function stackFiles(): (string | null | undefined)[] | undefined {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Error.stackTraceLimit = DEEPEST_STACK;
  Error.prepareStackTrace = (_, frames) =>
    frames.filter((frame) => !frame.isAsync()).map((frame) => frame.getFileName());
  // It is still a string if the rank was itself formatting a stack.
  const files: unknown = new Error().stack;
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  return Array.isArray(files) && files.length < DEEPEST_STACK ? files : undefined;
}

/**
 * Whether the interrupted code is the program's own. The stack tells, at no cost to any call: an operator, a
 * subscriber or another's plugin has a frame of the library, which is one file, somewhere beneath it.
 */
function interruptedTheProgram(): boolean {
  const files = stackFiles();
  if (files === undefined) return false;
  const [library] = files;
  const interrupted = files.slice(files.findIndex((file) => file !== library));
  // With only Node's frames the rank is in its event loop, perhaps holding a letter that a device would wait for.
  const inProgram = interrupted.some((file) => file && !file.startsWith('node:'));
  return inProgram && !interrupted.includes(library) && !FRAGILE.test(interrupted.find(Boolean) ?? '');
}

export class Interrupts {
  private readonly served = new Int32Array(new SharedArrayBuffer(4));
  private readonly doorbell: Doorbell;
  private started = false;

  /** `share` is the part of its time that a computing rank may lose; 0 forbids interrupts. */
  constructor(
    private readonly engine: Engine,
    private readonly job: Job,
    private readonly share: number,
  ) {
    this.doorbell = job.memory.doorbellOf(job.rank);
  }

  /** Whether the launcher can interrupt this rank. */
  get possible(): boolean {
    return this.job.watchOver !== undefined && this.doorbell.signs !== undefined;
  }

  /** From now on, operations advance while the rank computes, unless that is forbidden. */
  start(): void {
    const { engine, job, served, share } = this;
    if (this.started || share === 0 || job.size === 1) return;
    if (!this.possible) {
      const problem = "This job's launcher cannot interrupt a rank.";
      throw new MpiError('MPI_ERR_OTHER', problem, 'Set core.asyncProgress to off.');
    }
    this.started = true;
    Object.defineProperty(globalThis, Symbol.for(HANDLER), { value: () => this.serve(), configurable: true });
    const expression = `this[Symbol.for('${HANDLER}')]()`;
    job.watchOver!({ signs: this.doorbell.signs!, polls: engine.polls, served, expression, share });
  }

  /** Tells the watcher to stop, which it reads from a negative time. */
  stop(): void {
    this.report(-1);
  }

  private serve(): void {
    if (this.engine.stopped) return;
    const start = performance.now();
    // Only this much is lost: the rank would have had to move the data anyway, in its next call.
    let lost = 0;
    try {
      const isSafe = interruptedTheProgram();
      lost = performance.now() - start;
      if (isSafe) this.drain(start + LONGEST_TURN);
    } finally {
      this.report(Math.ceil(lost * 1000) || 1);
    }
  }

  /** Leaves the bell armed if all is done, so that the watcher rests until more arrives. */
  private drain(deadline: number): void {
    const { doorbell, engine } = this;
    // Takes what made the descriptor readable. A bell without one would use Atomics.wait, which does not nest.
    if (doorbell.signs!.descriptor !== undefined) doorbell.sleep(0);
    doorbell.arm();
    while (engine.pollFromInterrupt()) if (performance.now() > deadline) return doorbell.ring();
  }

  private report(microseconds: number): void {
    Atomics.store(this.served, 0, microseconds);
    Atomics.notify(this.served, 0);
  }
}
