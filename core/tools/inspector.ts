// What tools see of a rank. A hook on a hot path is put on its prototype only when a tool asks for it.
import { MAIL_TAG } from '../collectives/collective.js';
import type { BaseCommunicator } from '../communicators/base.js';
import { digestOf } from '../composition/digest.js';
import { PROC_NULL } from '../constants.js';
import type { Inspector, PendingOperation, Stall, ToolMail } from '../contracts/inspector.js';
import type { Job } from '../contracts/launcher.js';
import type { Tool } from '../contracts/tool.js';
import type { Mpi } from '../mpi.js';
import { Stalls } from '../progress/stalls.js';
import { Request } from '../requests/request.js';
import { RecvRequest } from '../requests/transfers.js';
import type { Runtime } from '../runtime.js';
import { Mail } from './mail.js';
import { describeWait } from './pending.js';

/** Gives the tools the hooks that they have, and starts them. */
export function startTools(runtime: Runtime, mpi: Mpi, tools: readonly Tool[]): void {
  const inspector = new RankInspector(runtime, mpi);
  for (const tool of tools) tool.start?.(mpi, inspector);
  const watching = tools.filter((tool) => tool.stalled !== undefined);
  if (watching.length > 0) {
    runtime.engine.stalls = runtime.engine.pump.stalls = new Stalls(runtime.engine, (subject) => {
      for (const tool of watching) tool.stalled!(inspector.stallOf(subject));
    });
  }
  for (const tool of tools) {
    if (tool.reported === undefined) continue;
    precede(Request.prototype, 'markReported', (request) => request.retired || tool.reported!(request));
  }
}

function precede<T extends object>(prototype: T, name: keyof T, hook: (target: T) => unknown): void {
  const method = prototype[name] as (...args: unknown[]) => unknown;
  Object.defineProperty(prototype, name, {
    value(this: T, ...args: unknown[]): unknown {
      hook(this);
      return method.apply(this, args);
    },
  });
}

class RankInspector implements Inspector {
  readonly job: Job;
  readonly devices: readonly string[];
  private readonly mails: { completions: number }[] = [];
  private readonly identities = new WeakMap<BaseCommunicator, string>();

  constructor(
    private readonly runtime: Runtime,
    private readonly mpi: Mpi,
  ) {
    this.job = runtime.job;
    this.devices = runtime.devices;
  }

  identify(comm: BaseCommunicator): string {
    if (!this.identities.has(comm)) {
      const { peers, contexts } = comm.collective.port;
      const members = peers.map((peer, index) => `${peer}:${contexts[index]}`).sort();
      this.identities.set(comm, `${members[0]}:${digestOf(members.join())}`);
    }
    return this.identities.get(comm)!;
  }

  ranksOf({ group, collective }: BaseCommunicator): { local: readonly number[]; remote?: readonly number[] } {
    return { local: group.members, remote: collective.port.remote?.members };
  }

  stateOf({ done, retired }: Request<unknown>): 'active' | 'complete' | 'reported' {
    return retired ? 'reported' : done ? 'complete' : 'active';
  }

  collectivesOn({ collective }: BaseCommunicator): number {
    return collective.calls + collective.persistentCalls;
  }

  onReceive(listener: (receive: Request<unknown>) => void): void {
    const { queues } = this.runtime;
    const post = queues.post.bind(queues);
    queues.post = (receive) => {
      post(receive);
      if (receive.context % 2 === 0) listener(receive);
    };
  }

  matchOf(receive: Request<unknown>): { peer: number; tag: number } | undefined {
    return receive instanceof RecvRequest && receive.sender !== PROC_NULL
      ? { peer: receive.sender, tag: receive.sentTag }
      : undefined;
  }

  unexpected(): PendingOperation[] {
    const { queues } = this.runtime;
    return queues.contexts
      .filter(({ id }) => id % 2 === 0)
      .flatMap(({ id, comm }) =>
        queues.unexpectedIn(id).map(({ peer, tag, bytes }) => ({ kind: 'message' as const, comm, peer, tag, bytes })),
      );
  }

  countArriving(): () => number {
    const arriving = new Set<RecvRequest>();
    precede(RecvRequest.prototype, 'accept', (receive) => arriving.add(receive));
    precede(RecvRequest.prototype, 'complete', (receive) => arriving.delete(receive));
    return () => arriving.size;
  }

  openMail<T>(receive: (from: number, value: T) => void): ToolMail<T> {
    const mail = new Mail(this.mpi.world.collective.port, MAIL_TAG + this.mails.length, receive);
    this.mails.push(mail);
    return mail;
  }

  waitUntil(condition: () => boolean): void {
    this.runtime.engine.waitUntil(condition);
  }

  stallOf(subject: object | undefined): Stall {
    const { runtime } = this;
    const { moves, waits, completions, pump } = runtime.engine;
    const ofMail = this.mails.reduce((sum, mail) => sum + mail.completions, 0);
    const awaited = (): PendingOperation[] =>
      [...pump.interests].flatMap(({ request, resume }) =>
        describeWait(runtime, request).map((operation) => ({ ...operation, resume })),
      );
    return {
      blocked: subject !== undefined,
      moves,
      progress: (waits + completions - ofMail) & 0x3fffffff,
      pending: subject === undefined ? awaited : () => describeWait(runtime, subject),
    };
  }
}
