// Journals sends, receives and matched probes.
import { ANY_SOURCE, ANY_TAG, Message, Region } from '../../../../core/index.js';
import type { BaseCommunicator, InterceptedCall, MessageBuffer, Request, Status } from '../../../../core/index.js';
import { isCommunicator } from '../../common/communicators.js';
import type { FindingPlace } from '../../common/finding.js';
import { leftClaim } from '../checks/leftovers.js';
import type { RecvEntry, SendEntry } from '../entries.js';
import { signatureOf, VALUE, type Signature } from '../signature.js';
import { NOT_MINE, tolerantly, type Desk, type Ending, type Operation, type Proceed, type Scribe } from './desk.js';

const CALL = /^(i)?(?:([sbr])?(send)|(recv)|(sendrecv))(Replace|Value|Init)?$/;
const MODES = { s: 'synchronous', b: 'buffered', r: 'ready' } as const;

/** One direction of a call. */
interface Half {
  readonly region: Region | undefined;
  readonly signature: Signature;
  readonly peer: number;
  readonly tag: number;
}

export class MessageScribe implements Scribe {
  private readonly claims = new Map<Message, { id: number; at: FindingPlace }>();
  private readonly cancelled = new WeakSet<object>();
  /** Takes the receive that the call in progress posts. */
  private posted: ((receive: Request<unknown>) => void) | undefined;

  constructor(private readonly desk: Desk) {
    desk.inspector.onReceive((receive) => {
      const { posted } = this;
      this.posted = undefined;
      posted?.(receive);
    });
  }

  around(call: InterceptedCall, proceed: Proceed): unknown {
    const { name, target } = call;
    if (name === 'cancel') this.cancelled.add(target!);
    if (target instanceof Message) return this.claim(target, call, proceed);
    if (!isCommunicator(target)) return NOT_MINE;
    if (name === 'mprobe' || name === 'improbe') return this.probe(target, call, proceed);
    const parts = CALL.exec(name);
    if (parts === null) return NOT_MINE;
    const [, nonblocking, mode, , , , suffix] = parts;
    const halves = tolerantly(() => this.halvesOf(target, parts, call.args));
    if (halves === undefined) return proceed();
    const [send, recv] = halves;
    const at = this.desk.placeOf(call);
    const copied = mode === 'b' && nonblocking !== undefined;
    const reads = send?.region && suffix !== 'Replace' && !copied ? [send.region] : [];
    const form = suffix === 'Init' ? 'persistent' : nonblocking ? 'nonblocking' : 'blocking';
    const operation = this.operation(target, at, MODES[mode as 's'] ?? 'standard', send, recv);
    return this.desk.perform(
      form,
      { at, buffers: { reads, writes: recv?.region && [recv.region] } },
      operation,
      proceed,
    );
  }

  finish(): void {
    for (const { at } of this.claims.values()) this.desk.journal.report(leftClaim(at));
  }

  /** The send and the receive of a call. One with `PROC_NULL`, or a rank that does not exist, is left out. */
  private halvesOf(comm: BaseCommunicator, parts: RegExpExecArray, args: readonly unknown[]): (Half | undefined)[] {
    const [, , , sends, receives, , suffix] = parts;
    const half = (buffer: unknown, rank: unknown, tag: unknown): Half | undefined => {
      const region = suffix === 'Value' ? undefined : Region.of(buffer as MessageBuffer, parts[0]);
      const peer = this.peerOf(comm, rank);
      return peer === undefined
        ? peer
        : { region, signature: region ? signatureOf(region) : VALUE, peer, tag: tag as number };
    };
    const incoming = (buffer: unknown, at: number): Half | undefined =>
      half(buffer, args[at] ?? ANY_SOURCE, args[at + 1] ?? ANY_TAG);
    if (receives) return [undefined, incoming(args[0], suffix === 'Value' ? 0 : 1)];
    const send = half(args[0], args[1], args[2] ?? 0);
    return sends ? [send] : [send, suffix === 'Replace' ? incoming(args[0], 3) : incoming(args[3], 4)];
  }

  private wasCancelled(send: Request<unknown> | undefined): boolean {
    return send !== undefined && this.cancelled.delete(send) && (send.wait() as Status).cancelled === true;
  }

  private peerOf(comm: BaseCommunicator, rank: unknown): number | undefined {
    const { local, remote = local } = this.desk.inspector.ranksOf(comm);
    return rank === ANY_SOURCE ? rank : typeof rank === 'number' ? remote[rank] : undefined;
  }

  private operation(
    target: BaseCommunicator,
    at: FindingPlace,
    mode: SendEntry['mode'],
    send?: Half,
    recv?: Half,
  ): Operation {
    const { journal, inspector } = this.desk;
    const comm = inspector.identify(target);
    const start = ({ peer, tag, signature }: Half): Omit<RecvEntry, 'kind'> => ({
      id: journal.nextId(),
      comm,
      at,
      peer,
      tag,
      signature,
    });
    return (proceed) => {
      const sent = send && journal.add({ kind: 'send', mode, ...start(send) });
      let received: { id: number; request: Request<unknown> } | undefined;
      this.posted =
        recv && ((request) => (received = { id: journal.add({ kind: 'recv', ...start(recv) }).id, request }));
      const end: Ending = (blocking, request) => {
        const abandoned = !blocking && request === undefined;
        if (sent)
          journal.add({ kind: 'done', id: sent.id, blocking, abandoned, void: !recv && this.wasCancelled(request) });
        if (received === undefined) return;
        const match = inspector.matchOf(received.request);
        journal.add({ kind: 'done', id: received.id, blocking, abandoned, ...(match ? { match } : { void: true }) });
      };
      try {
        return [proceed(), end];
      } catch (error) {
        if (received !== undefined) end(true);
        else if (sent && !journal.retract(sent)) journal.add({ kind: 'done', id: sent.id, blocking: true, void: true });
        throw error;
      } finally {
        this.posted = undefined;
      }
    };
  }

  private probe(target: BaseCommunicator, call: InterceptedCall, proceed: Proceed): unknown {
    const { journal, inspector } = this.desk;
    const message = proceed() as Message | undefined;
    const peer = message && this.peerOf(target, message.status.source);
    if (message === undefined || peer === undefined) return message;
    const [id, at, { tag }] = [journal.nextId(), this.desk.placeOf(call), message.status];
    const [source = ANY_SOURCE, wanted = ANY_TAG] = call.args as number[];
    journal.add({
      kind: 'recv',
      id,
      comm: inspector.identify(target),
      at,
      peer: this.peerOf(target, source)!,
      tag: wanted,
    });
    journal.add({ kind: 'done', id, blocking: call.name === 'mprobe', match: { peer, tag } });
    this.claims.set(message, { id, at });
    return message;
  }

  private claim(message: Message, call: InterceptedCall, proceed: Proceed): unknown {
    const { name, args } = call;
    const claimed = this.claims.get(message);
    const writes = name.endsWith('Value') ? [] : tolerantly(() => [Region.of(args[0] as MessageBuffer, name)]);
    if (claimed === undefined || writes === undefined) return proceed();
    const at = this.desk.placeOf(call);
    this.claims.delete(message);
    this.desk.journal.add({ kind: 'claim', id: claimed.id, signature: writes[0] ? signatureOf(writes[0]) : VALUE, at });
    const form = name.startsWith('i') ? 'nonblocking' : 'blocking';
    return this.desk.perform(form, { at, buffers: { writes } }, (start) => [start(), () => undefined], proceed);
  }
}
