// The ranks that are in other processes of this machine. Each process runs cli/rank/host.ts.
import type { ChildProcess, fork as Fork } from 'node:child_process';
import { closeSync, ftruncateSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { LaunchChoices } from '../../core/contracts/launcher.js';
import { createMemoryFile, mapSharedPage, PAGE_BYTES } from '../../plugins/launchers/linux/libc.js';
import { distFile } from '../dist.js';
import { STOP_MS, type Crew, type JobListener } from './crew.js';
import { died, interrupted } from './failure.js';
import type { FromHost, ToHost } from './host-protocol.js';
import type { Layout } from './layout.js';
import type { Orders, StarterMessage } from './protocol.js';

/** The flags of Node that are about this process's own program or debugger. */
const OWN_FLAG = /^--(inspect|input-type|test|watch)/;
/** A process whose ranks all ended well may still have a profile to write. */
const LINGER_MS = 10_000;

// On first use, since every rank loads this file and few start a process.
const load = (name: string): Record<string, unknown> => createRequire(import.meta.url)(name);

export class RankProcesses implements Crew {
  readonly outputWords: Int32Array;
  private readonly outputFile: number;
  /** The living processes, each with its living ranks. */
  private readonly hosts = new Map<ChildProcess, Set<number>>();
  private readonly texts = new Map<number, string>();
  private joined = false;
  private patience: NodeJS.Timeout | undefined;
  private end: (() => void) | undefined;

  constructor(
    private readonly layout: Required<Layout>,
    private readonly choices: LaunchChoices,
    private readonly orders: Orders,
    private readonly listener: JobListener,
  ) {
    this.outputFile = createMemoryFile('output');
    ftruncateSync(this.outputFile, PAGE_BYTES);
    this.outputWords = new Int32Array(mapSharedPage(this.outputFile), 0, 2);
  }

  start(): void {
    const { layout, choices, orders } = this;
    const { nodeOf, groupOf, processes } = layout;
    const secret = crypto.getRandomValues(new Uint8Array(32));
    const spread = { groupOf, secret, ownProcess: processes.length === nodeOf.length };
    for (const ranks of processes) {
      send(this.startHost(ranks), { kind: 'start', ranks, nodeOf, choices, spread, orders });
    }
    unblockPipes();
  }

  async ended(): Promise<boolean> {
    if (this.hosts.size > 0) await new Promise<void>((resolve) => (this.end = resolve));
    clearTimeout(this.patience);
    closeSync(this.outputFile);
    return false;
  }

  send(rank: number, message: StarterMessage): void {
    for (const [host, ranks] of this.hosts) if (ranks.has(rank)) send(host, { kind: 'message', rank, message });
  }

  unref(): void {
    for (const host of this.hosts.keys()) for (const handle of [host, host.channel]) handle?.unref();
  }

  anyJoined(): boolean {
    return this.joined;
  }

  stop(patienceMs = STOP_MS): void {
    if (this.hosts.size === 0) return;
    for (const host of this.hosts.keys()) send(host, { kind: 'stop' });
    clearTimeout(this.patience);
    this.patience = setTimeout(() => this.hosts.forEach((_, host) => host.kill('SIGKILL')), patienceMs);
  }

  private startHost(ranks: number[]): ChildProcess {
    const host = (load('node:child_process').fork as typeof Fork)(fileURLToPath(distFile('host.cjs')), {
      execArgv: flagsToInherit(),
      env: process.env,
      serialization: 'advanced',
      stdio: [this.orders.hasInput ? 'inherit' : 'ignore', 'inherit', 'inherit', 'ipc', this.outputFile],
    });
    const living = new Set(ranks);
    this.hosts.set(host, living);
    host.on('message', (message: FromHost) => this.receive(host, message));
    host.on('error', (error) => {
      const remedy = 'Check the limits on processes and open files, with ulimit -a.';
      this.listener.fail(interrupted(`Could not start a process: ${error.message}.`, remedy, error));
    });
    // Unlike 'exit', this comes after the last message.
    host.on('close', (code, signal) => {
      this.hosts.delete(host);
      if (living.size > 0) this.listener.fail(died([...living], code, signal));
      if (this.hosts.size === 0) this.end?.();
    });
    return host;
  }

  private receive(host: ChildProcess, message: FromHost): void {
    if (message.kind === 'compile') {
      const { url } = message;
      void this.listener.compile(url).then((compiled) => send(host, { kind: 'compiled', url, compiled }));
    } else if (message.kind === 'exit') {
      this.hosts.get(host)?.delete(message.rank);
      this.listener.exit(message.rank, message.code, message.phase);
      // Until now the processes stay, so that no rank takes the end of a peer's for the cause of a failure.
      if (!this.patience && [...this.hosts.values()].every((ranks) => ranks.size === 0)) this.stop(LINGER_MS);
    } else if (message.message.kind === 'exchange') this.gather(message.rank, message.message.text);
    else this.listener.message(message.rank, message.message);
  }

  private gather(rank: number, text: string): void {
    this.joined = true;
    if (this.texts.set(rank, text).size < this.layout.nodeOf.length) return;
    const texts = this.layout.nodeOf.map((_, peer) => this.texts.get(peer)!);
    this.texts.clear();
    for (const host of this.hosts.keys()) send(host, { kind: 'texts', texts });
  }
}

/** A message to a process that has died is lost, and its 'close' event tells why. */
function send(host: ChildProcess, message: ToHost): void {
  if (host.connected) host.send(message, () => {});
}

/** Node makes a pipe block when a child inherits it. A full one would then keep this process from minding its job. */
function unblockPipes(): void {
  for (const stream of [process.stdout, process.stderr]) {
    if (!stream.isTTY) (stream as { _handle?: { setBlocking?(on: boolean): void } })._handle?.setBlocking?.(false);
  }
}

function flagsToInherit(): string[] {
  const isScript = (flag = ''): boolean => /^(-e|-p|-pe|--eval|--print|--input-type)$/.test(flag);
  return process.execArgv.filter(
    (flag, at, all) => !OWN_FLAG.test(flag) && !isScript(flag.split('=')[0]) && !isScript(all[at - 1]),
  );
}
