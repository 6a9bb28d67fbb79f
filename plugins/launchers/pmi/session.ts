// A process's standing with its PMI launcher, from the moment that it loads tsmpi until it exits.
import { writeSync } from 'node:fs';
import { hostname } from 'node:os';
import { dieWhenReadable } from '../linux/libc.js';
import { allgather } from './allgather.js';
import { PmiClient } from './client.js';
import type { PmiLaunch } from './launch.js';
import { postSentinel, type Sentinel } from './sentinel.js';

const SESSION = Symbol.for('tsmpi.pmi');

/** The one session of this process, whichever copy of the library asks. */
export function sessionOf(launch: PmiLaunch): PmiSession {
  return ((globalThis as { [SESSION]?: PmiSession })[SESSION] ??= new PmiSession(launch));
}

export class PmiSession {
  /** Runs however the process exits, also on an abort. */
  beforeExit: (() => void) | undefined;
  private client: PmiClient | undefined;
  private sentinel: Sentinel | undefined;
  private spare: (() => void) | undefined;
  private rounds = 0;
  private left = false;
  private exiting = false;
  private threw = false;

  constructor(readonly launch: PmiLaunch) {
    process.on('uncaughtExceptionMonitor', () => (this.threw = process.listenerCount('uncaughtException') === 0));
    process.on('exit', (code) => this.exit(code || Number(process.exitCode ?? 0)));
  }

  /** Gives every rank the value of each, in the launcher's order. A rank that exits without joining gives null. */
  allgather<T>(own: T): (T | null)[] {
    const { descriptor, rank, size } = this.launch;
    this.spare?.();
    const all = allgather<T | null>(this.connect(), rank, size, this.rounds++, own);
    // The launcher never speaks unasked, so from here on a readable descriptor means that it has gone.
    if (own !== null) this.spare = dieWhenReadable(descriptor);
    return all;
  }

  /** Makes reports name this process by its rank in the world. */
  becomeRank(rank: number): void {
    this.launch.worldRank = rank;
    this.sentinel?.rename(this.name);
  }

  abort(code: number, reason: string): never {
    this.fail(code, `aborted the job with code ${code}${reason ? `: ${reason}` : '.'}`);
    // A listener could finalize, and so wait for the other ranks.
    process.removeAllListeners('exit');
    this.beforeExit?.();
    process.exit(code & 255 || 1);
  }

  /** The launcher hears of this only at exit, so that until then a failure still ends the job. */
  leave(): void {
    this.left = true;
    if (this.exiting) this.finalize();
  }

  private get name(): string {
    return `rank ${this.launch.worldRank} on ${hostname()}`;
  }

  private connect(): PmiClient {
    const { descriptor } = this.launch;
    this.sentinel ??= postSentinel(descriptor, this.name);
    return (this.client ??= new PmiClient(descriptor));
  }

  private exit(code: number): void {
    this.beforeExit?.();
    if (code !== 0)
      return this.fail(code, `${this.threw ? 'failed' : `exited with code ${code}`}, which ended the job.`);
    this.exiting = true;
    // Ranks that have called init() would otherwise wait for this one for ever.
    const isAbsent = this.rounds === 0;
    if (isAbsent) this.allgather(null);
    if (isAbsent || this.left) this.finalize();
  }

  private finalize(): void {
    this.spare?.();
    this.connect().finalize();
    this.sentinel!.tell(0);
  }

  private fail(code: number, event: string): void {
    try {
      this.spare?.();
      writeSync(2, `tsmpi: ${this.name} ${event}\n`);
      // A launcher takes an abort only from a process that has introduced itself.
      this.connect();
    } catch {
      // The launcher has gone, and with it all that could be told.
    }
    this.sentinel?.tell(code & 255 || 1);
  }
}
