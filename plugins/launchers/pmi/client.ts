// The wire protocol of PMI-1: a line of key=value pairs each way. Every call blocks, so it also works at exit.
import { readSync, writeSync } from 'node:fs';
import { MpiError } from '../../../core/index.js';
import { nap } from '../linux/nap.js';

/** Longer than any reply to what this client asks. */
const LONGEST_LINE = 65536;
/** Hydra and Slurm both read a request into about 1 KiB, whatever limit they state for values. */
const LONGEST_REQUEST = 1000;

type Reply = Record<string, string | undefined>;

export class PmiClient {
  /** The most characters that a value may have. */
  readonly valueLength: number;
  private readonly keyLength: number;
  private readonly space: string;
  private readonly buffer = Buffer.alloc(4096);
  private unread = '';

  constructor(private readonly descriptor: number) {
    this.ask('init pmi_version=1 pmi_subversion=1', 'response_to_init');
    const limits = this.ask('get_maxes', 'maxes');
    this.space = this.ask('get_my_kvsname', 'my_kvsname').kvsname ?? '';
    // Each limit counts the zero that ends a string in C.
    this.keyLength = Number(limits.keylen_max) - 1;
    const room = LONGEST_REQUEST - `cmd=put kvsname=${this.space} key= value=\n`.length - Math.min(this.keyLength, 64);
    this.valueLength = Math.min(Number(limits.vallen_max) - 1, room);
    if (!(this.keyLength >= 15 && this.valueLength >= 31)) this.fail(`states the limits ${JSON.stringify(limits)}`);
  }

  /** Neither text may hold a space, a newline or an equals sign. */
  put(key: string, value: string): void {
    if (key.length > this.keyLength) this.fail(`takes no key as long as ${key}`);
    this.ask(`put kvsname=${this.space} key=${key} value=${value}`, 'put_result');
  }

  /** Waits for all ranks, and makes what they have put visible. */
  barrier(): void {
    this.ask('barrier_in', 'barrier_out');
  }

  get(key: string): string {
    return this.ask(`get kvsname=${this.space} key=${key}`, 'get_result').value ?? this.fail(`has no value for ${key}`);
  }

  finalize(): void {
    this.ask('finalize', 'finalize_ack');
  }

  private ask(request: string, expected: string): Reply {
    // Slurm wants a request in one write.
    this.retry(() => writeSync(this.descriptor, `cmd=${request}\n`));
    const line = this.readLine();
    const reply: Reply = Object.fromEntries(line.split(' ').map((pair) => pair.split('=')));
    if (reply.cmd === expected && Number(reply.rc ?? 0) === 0) return reply;
    return this.fail(`answered ${request.split(' ')[0]} with ${JSON.stringify(line.slice(0, 200))}`);
  }

  private readLine(): string {
    while (!this.unread.includes('\n')) {
      if (this.unread.length > LONGEST_LINE) this.fail('sent a line without an end');
      const length = this.retry(() => readSync(this.descriptor, this.buffer));
      if (length === 0) this.fail('has gone');
      this.unread += this.buffer.toString('latin1', 0, length);
    }
    const [line] = this.unread.split('\n', 1);
    this.unread = this.unread.slice(line.length + 1);
    return line;
  }

  private retry(call: () => number): number {
    for (let tries = 1; ; tries++) {
      try {
        return call();
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        if (code !== 'EAGAIN' && code !== 'EINTR') this.fail(`has gone (${code})`);
        nap(tries);
      }
    }
  }

  private fail(event: string): never {
    const remedy = "See the launcher's own messages. tsmpi needs PMI-1, as from Hydra or srun --mpi=pmi2.";
    throw new MpiError('MPI_ERR_OTHER', `The launcher ${event}.`, remedy);
  }
}
