// Journals the collective calls of communicators.
import { PROC_NULL, ROOT } from '../../../../core/index.js';
import type { BaseCommunicator, InterceptedCall, TopologyCommunicator } from '../../../../core/index.js';
import { isCommunicator } from '../../common/communicators.js';
import type { Blocks, Particulars } from '../entries.js';
import { signatureOf, type Signature } from '../signature.js';
import type { CallBuffers } from './buffers.js';
import { READERS, type Reading, type Side } from './collective-arguments.js';
import { NOT_MINE, tolerantly, type Desk, type Proceed, type Scribe } from './desk.js';
import { Recent } from './recent.js';
import { Team } from './team.js';

/** `peers` are the world ranks that the blocks are for. A neighbour that occurs twice is left to the call to check. */
function blocksOf(side: Side | undefined, peers: readonly number[], neighbours: boolean): Blocks | undefined {
  if (side === undefined) return undefined;
  const { blocks } = side;
  if (!neighbours && 'type' in blocks) return { all: signatureOf(blocks) };
  const each: Record<number, Signature> = {};
  for (const [index, peer] of peers.entries()) {
    if (peer === undefined || (neighbours && peers.indexOf(peer) !== peers.lastIndexOf(peer))) continue;
    each[peer] = signatureOf('type' in blocks ? blocks : blocks[index]);
  }
  return { each };
}

/** A call takes buffers of one array for one in place, or refuses them. It does not look at two views of one buffer. */
function buffersOf({ send, recv }: Reading): CallBuffers {
  const [reads, writes] = [send?.regions ?? [], recv?.regions ?? []];
  const [from, to] = [reads[0], writes[0]];
  const starts = (): number => from.data.byteOffset + from.origin - to.data.byteOffset - to.origin;
  const comparable = reads.length === 1 && writes.length === 1 && from.data !== to.data;
  return { reads, writes, recurs: true, mayAlias: !comparable || starts() % Math.min(from.bytes, to.bytes) === 0 };
}

/** The blocking call that each call is a form of. */
const BASES = new Map(
  Object.keys(READERS).flatMap((base) => [base, `i${base}`, `${base}Init`].map((name) => [name, base])),
);

type Read = [Particulars, CallBuffers];

export class CollectiveScribe implements Scribe {
  private readonly recent = new Recent<Read>();

  constructor(private readonly desk: Desk) {}

  around(call: InterceptedCall, proceed: Proceed): unknown {
    const { desk } = this;
    const { name, target } = call;
    if (!isCommunicator(target)) return NOT_MINE;
    if (name === 'createGroup') return this.greet(call, proceed());
    const base = BASES.get(name);
    if (base === undefined) return NOT_MINE;
    const at = desk.placeOf(call);
    const team = Team.of(desk, target);
    const read = (): Read => this.read(target, base, call.args);
    // Counts in a typed array would be taken for a buffer, whose contents do not matter.
    const listed = (arg: unknown, index: number): unknown => (index === 2 ? Array.from(arg as number[]) : arg);
    const recall = (): Read =>
      this.recent.get(target, base, base === 'reduceScatter' ? call.args.map(listed) : call.args, read);
    // Values and graphs may be large, and are not read anyway.
    const [particulars, buffers] = tolerantly(base.endsWith('Value') || base.startsWith('create') ? read : recall) ?? [
      {},
      {},
    ];
    if (name.endsWith('Init')) {
      // Preparing a call waits for no rank, and its rounds have an order of their own.
      const request = team.call(at, proceed, { ...particulars, sources: [] });
      const rounds = team.child().operation(at, particulars.sources && { sources: particulars.sources }, () => true);
      return desk.perform('persistent', { at, buffers }, rounds, () => request);
    }
    const form = name === base ? 'blocking' : 'nonblocking';
    const result = desk.perform(form, { at, buffers }, team.operation(at, particulars), proceed);
    return name === 'createIntercomm' ? this.greet(call, result) : result;
  }

  /** The ranks of a new communicator have met, though not in a call of its parent that all of them made. */
  private greet(call: InterceptedCall, comm: unknown): unknown {
    if (isCommunicator(comm)) Team.of(this.desk, comm).call(this.desk.placeOf(call), () => undefined);
    return comm;
  }

  private read(comm: BaseCommunicator, base: string, args: readonly unknown[]): Read {
    const { local, remote } = this.desk.inspector.ranksOf(comm);
    const peers = remote ?? local;
    const graph = base.startsWith('neighbor') ? (comm as TopologyCommunicator) : undefined;
    const targets = graph?.destinations.map((rank) => peers[rank]) ?? peers;
    const sources = graph?.sources.map((rank) => peers[rank]) ?? peers;
    const { rank, size, isInter: inter } = comm;
    const reading = READERS[base](args, { rank, size, inter, targets: targets.length, sources: sources.length });
    const particulars = {
      side: remote && local[0],
      root: reading.root === ROOT ? local[rank] : peers[reading.root as number],
      op: reading.root === PROC_NULL ? undefined : reading.op,
      sends: blocksOf(reading.send, targets, graph !== undefined),
      receives: blocksOf(reading.recv, sources, graph !== undefined),
      sources: graph && sources.filter((peer) => peer !== undefined),
    };
    return [particulars, buffersOf(reading)];
  }
}
