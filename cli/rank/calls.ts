// A rank that calls a module's default export: once under `launch`, and job after job in a pool.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { show } from '../../core/errors.js';
import type { Lessor } from '../../core/lease.js';
import type * as Library from '../../index.js';
import { unwrap, wrap } from '../job/parcel.js';
import type { Briefing, RankMessage } from '../job/protocol.js';
import { receive } from './line.js';
import { loadProgram, programImporter } from './program.js';

/** What a job has under way gets this many turns of the event loop to end by itself. */
const SETTLING_TURNS = 4;

type JobFunction = (mpi: Library.Mpi, data: unknown) => unknown;

export class Calls {
  /** Whether a pool's rank was told to end, or has said that it will. */
  private leaving = false;
  private readonly jobs = new Map<string, JobFunction>();

  constructor(
    private readonly briefing: Briefing,
    private readonly library: typeof Library,
  ) {}

  async callOnce(program: string): Promise<void> {
    const { briefing, library } = this;
    const { parcel } = await receive(briefing.port, 'call');
    const job = this.functionOf(await loadProgram({ kind: 'call', program }, briefing, library), program);
    const mpi = await library.init();
    const value = await job(mpi, unwrap(parcel));
    // An unhandled rejection comes out only now.
    await nextTurn();
    if (process.exitCode) process.exit();
    // Only then has every send let go of its buffer. In a process it would also unmap what `alloc` gave.
    if (briefing.ticket.spread === undefined) mpi.finalize();
    this.answer(value, 'all');
    // The function has returned, so a timer or a socket that it left open must not hold up the job.
    process.exit();
  }

  async serve(): Promise<void> {
    const { briefing, library } = this;
    const load = programImporter(briefing);
    const owner = await library.init();
    this.refuseWholeJobTools(owner);
    const lessor = owner.lend();
    // Ahead of the listener that finalizes, which would wait for ranks that are waiting for this one.
    process.prependListener('exit', (code) => code === 0 && !this.leaving && this.tell({ kind: 'quit' }));
    this.answer(undefined, 'none');
    while (await this.serveJob(lessor, load));
    // At once, so that what the last job left never runs.
    this.leaving = true;
    process.exit();
  }

  /** Waits for a job and runs it. Says whether another may follow. */
  private async serveJob(lessor: Lessor, load: ReturnType<typeof programImporter>): Promise<boolean> {
    const order = await receive(this.briefing.port, 'call', 'close');
    if (order.kind === 'close') return false;
    const { program, parcel } = order;
    const lease = lessor.next();
    if (!this.jobs.has(program)) this.jobs.set(program, this.functionOf(await load(program), program));
    const before = process.getActiveResourcesInfo();
    const value = await this.jobs.get(program)!(lease.mpi, unwrap(parcel));
    const stray = await strayResource(before);
    if (process.exitCode) process.exit();
    lease.mpi.finalize();
    const leftover = lease.leftover ?? (stray && `something on the event loop (${stray})`);
    this.answer(value, lease.leftover === undefined ? 'marked' : 'none', leftover);
    return leftover === undefined;
  }

  private refuseWholeJobTools({ settings }: Library.Mpi): void {
    if (settings['check.enabled'] !== 'true' && !settings['trace.file']) return;
    const problem = 'A pool can neither check nor trace its jobs, and check.enabled or trace.file is set.';
    throw new this.library.MpiError('MPI_ERR_ARG', problem, 'Run the job with launch() for that.');
  }

  private functionOf({ default: job }: { default?: unknown }, program: string): JobFunction {
    if (typeof job === 'function') return job as JobFunction;
    const problem = `The default export of ${fileURLToPath(program)} is ${show(job)}.`;
    throw new this.library.MpiError('MPI_ERR_ARG', problem, 'Export a function (mpi, data) => result.');
  }

  /** `moves` says which of the result's buffers this rank can do without. */
  private answer(value: unknown, moves: 'all' | 'marked' | 'none', leftover?: string): void {
    const leavesProcess = this.briefing.ticket.spread !== undefined;
    try {
      const { parcel, movable } = wrap(value, { givesUpAll: moves === 'all', leavesProcess });
      const message = { kind: 'result', parcel, leftover } as const;
      try {
        // A result that leaves the process is copied anyway, and its memory may be a mapping of this thread's.
        this.tell(message, leavesProcess || moves === 'none' ? [] : movable);
      } catch {
        // Some buffers cannot be moved, such as WebAssembly's.
        this.tell(message);
      }
    } catch (cause) {
      const problem = `The result cannot leave the ${leavesProcess ? 'process' : 'rank'}.`;
      const more = leavesProcess ? ", under 2 GiB, and no SharedArrayBuffer or object of Node's own" : '';
      const remedy = `Return only what structuredClone accepts${more}.`;
      throw new this.library.MpiError('MPI_ERR_ARG', problem, remedy, { cause });
    }
  }

  private tell(message: RankMessage, transfer?: ArrayBuffer[]): void {
    this.briefing.port.postMessage(message, transfer);
  }
}

/**
 * Node's name for a timer, socket or request that keeps the event loop alive, and did not `before`. The first turn also
 * brings out an unhandled rejection, while it can still be laid at the right job's door.
 */
async function strayResource(before: readonly string[]): Promise<string | undefined> {
  const count = (kinds: readonly string[], kind: string): number => kinds.filter((each) => each === kind).length;
  for (let turn = 1; ; turn++) {
    await nextTurn();
    const now = process.getActiveResourcesInfo();
    const stray = now.find((kind) => count(now, kind) > count(before, kind));
    if (stray === undefined || turn === SETTLING_TURNS) return stray;
  }
}
