// Builds one rank's arguments for any collective call, with the answer that a serial program gives.
// All ranks pass the same description. It serves intercommunicators too, by naming ranks by their place in `world`.
import assert from 'node:assert/strict';
import { Datatype, IN_PLACE, Op, PROC_NULL, ROOT, waitAll } from 'tsmpi';
import type { BaseCommunicator, Group, Mpi, PersistentRequest, Request } from 'tsmpi';
import { range } from './helpers.js';
import { makeBuffer, nothing, type Argument, type Contents, type ModelBuffer, type Shape } from './model-buffer.js';

/** A communicator of either kind. */
export type AnyCommunicator = BaseCommunicator & { readonly remoteGroup?: Group };

/** One collective call. */
export interface Description {
  readonly operation: string;
  /** The integers in a block, or roughly so where blocks differ. */
  readonly length?: number;
  /** 0 gives plain arrays; any other gives derived types, which differ between ranks unless the call is a reduction. */
  readonly seed?: number;
  /** Whether the operator is not commutative. */
  readonly ordered?: boolean;
  readonly root?: number;
  readonly inPlace?: boolean;
  /** Whether the buffers come from `mpi.alloc`. */
  readonly shared?: boolean;
}

interface ModelCall {
  run(): void;
  start(): Request<unknown>;
  prepare(): PersistentRequest<unknown>;
  /** Fills the buffers with data that no earlier round had. */
  fill(): void;
  /** Also checks that send buffers, and the gaps in all, are as they were. */
  verify(): void;
}

interface Sides {
  readonly me: number;
  readonly locals: number[];
  readonly peers: number[];
}

const { INT32 } = Datatype;

const sum = (numbers: number[]): number => numbers.reduce((all, n) => all + n, 0);
const mix = (a: number, b: number, c = 0, d = 0): number =>
  (a * 7919 + b * 613 + c * 25_013 + d * 31 + (a + 1) * (b + 2) * (c + 3) * (d + 5)) % 65_521;

/** Composes maps x → a·x + b modulo 251, each kept as a · 256 + b: associative, and not commutative. */
const compose = (f: number, g: number): number =>
  (((f >> 8) * (g >> 8)) % 251) * 256 + (((f >> 8) * (g & 255) + (f & 255)) % 251);
const composition = Op.create((input, inout) =>
  (inout as Int32Array).forEach((g, i) => (inout[i] = compose(input[i] as number, g))),
);

export const ROOTED = ['bcast', 'gather', 'gatherv', 'scatter', 'scatterv', 'reduce'];
export const SCANS = ['scan', 'exscan'];
export const OPERATIONS = [
  ...['barrier', 'allgather', 'allgatherv', 'alltoall', 'alltoallv', 'alltoallw'],
  ...['allreduce', 'reduceScatter', 'reduceScatterBlock', ...ROOTED, ...SCANS],
];
export const FORMS = ['blocking', 'nonblocking', 'persistent'];

/** The world ranks of a communicator's own side, and of the ranks that its calls address. */
export function sidesOf(comm: AnyCommunicator, { world }: Mpi): Sides {
  const inWorld = (group: Group): number[] => group.translateRanks(range(group.size), world.group);
  return { me: world.rank, locals: inWorld(comm.group), peers: inWorld(comm.remoteGroup ?? comm.group) };
}

/** What a rank passes as the root, when that is the given world rank. */
export function rootArgument({ me, peers }: Sides, root: number): number {
  return peers.includes(root) ? peers.indexOf(root) : root === me ? ROOT : PROC_NULL;
}

/** The world ranks that can be the root, in an order on which both sides agree. */
export function rootsOf(comm: AnyCommunicator, mpi: Mpi): number[] {
  const { locals, peers } = sidesOf(comm, mpi);
  return [...new Set([...locals, ...peers])].sort((a, b) => a - b);
}

export function modelCall(comm: AnyCommunicator, mpi: Mpi, description: Description): ModelCall {
  const { operation, length = 3, seed = 0, ordered = false, root = rootsOf(comm, mpi)[0] } = description;
  const sides = sidesOf(comm, mpi);
  const { me, locals, peers } = sides;
  const [isRoot, isMember, rootRank] = [me === root, peers.includes(root), rootArgument(sides, root)];
  const inPlace = description.inPlace && !comm.isInter && (isRoot || !ROOTED.includes(operation));
  const unit = length % 2 === 0 ? 2 : 1;
  const varied = (a: number, b?: number): number => ((mix(seed, a, b) >> 2) % 3) * length;
  let round = 0;
  const item = (from: number, to: number, i: number): number => mix(round, from, to, i);

  const allocate = (ints: number): Int32Array =>
    description.shared ? mpi.alloc(Int32Array, ints) : new Int32Array(ints);
  const buffers: (ModelBuffer & { before: Contents; after: Contents })[] = [];
  const buffer = (shape: Shape, lengths: number[], before: Contents = nothing, after = before): Argument => {
    const owner = /reduce|scan/.test(operation) ? 0 : me;
    const made = makeBuffer(lengths, shape, unit, seed && mix(seed, owner, buffers.length) % 12, allocate);
    buffers.push({ ...made, before, after });
    return made.argument;
  };
  const operand = (from: number, i: number): number => (1 + (item(from, 0, i) % 250)) * 256 + (item(from, 1, i) % 251);
  const combined = (ranks: number[], i: number): number => {
    let result = operand(ranks[0], i);
    for (let k = 1; k < ranks.length; k++)
      result = ordered ? compose(result, operand(ranks[k], i)) : result + operand(ranks[k], i);
    return result;
  };
  const op = ordered ? composition : Op.SUM;
  const contribution: Contents = (_, i) => operand(me, i);
  const shape = operation.endsWith('v') ? 'varying' : operation.endsWith('w') ? 'mixed' : 'equal';
  const blockOf = (rank: number): number => (shape === 'equal' ? length : varied(rank));
  const ownBlock: Contents = (block, i) => (peers[block] === me ? item(me, 0, i) : undefined);
  const everyBlock: Contents = (block, i) => item(peers[block], 0, i);
  const mine: Contents = (_, i) => item(me, 0, i);

  const gather = (collects: boolean, sends: boolean): unknown[] => [
    inPlace ? IN_PLACE : sends ? buffer('equal', [blockOf(me)], mine) : null,
    collects ? buffer(shape, peers.map(blockOf), inPlace ? ownBlock : undefined, everyBlock) : null,
  ];
  const reduction = (ranks: number[], collects = true, sends = true): unknown[] => {
    const before = inPlace ? contribution : undefined;
    const after: Contents = ranks.length > 0 ? (_, i) => combined(ranks, i) : (before ?? nothing);
    return [
      inPlace ? IN_PLACE : sends ? buffer('equal', [length], contribution) : null,
      collects ? buffer('equal', [length], before, after) : null,
      op,
    ];
  };
  const builders: Record<string, (equal?: boolean) => unknown[]> = {
    barrier: () => [],
    bcast: () => {
      const value: Contents = (_, i) => item(root, 0, i);
      return [isRoot || isMember ? buffer('equal', [length], isRoot ? value : undefined, value) : null, rootRank];
    },
    gather: () => [...gather(isRoot, isMember), rootRank],
    allgather: () => gather(true, true),
    scatter: () => [
      isRoot ? buffer(shape, peers.map(blockOf), everyBlock) : null,
      inPlace ? IN_PLACE : isMember ? buffer('equal', [blockOf(me)], undefined, mine) : null,
      rootRank,
    ],
    alltoall: () => {
      const between = (a: number, b: number): number =>
        shape === 'equal' ? length : inPlace ? varied(a + b, a * b) : varied(a, b);
      const [sent, received] = [peers.map((to) => between(me, to)), peers.map((from) => between(from, me))];
      const outgoing: Contents = (block, i) => item(me, peers[block], i);
      return [
        inPlace ? IN_PLACE : buffer(shape, sent, outgoing),
        buffer(shape, received, inPlace ? outgoing : undefined, (block, i) => item(peers[block], me, i)),
      ];
    },
    reduce: () => [...reduction(peers, isRoot, isMember), rootRank],
    allreduce: () => reduction(peers),
    scan: () => reduction(peers.slice(0, comm.rank + 1)),
    exscan: () => reduction(peers.slice(0, comm.rank)),
    reduceScatter: (equal = false) => {
      // The vectors of an intercommunicator's two sides must be of one length.
      const even = length * (comm.isInter ? peers.length : 1);
      const pieces = locals.map(() => even);
      for (let i = 1; i < pieces.length && !equal; i++) {
        const moved = Math.min(varied(i), pieces[i]);
        [pieces[i - 1], pieces[i]] = [pieces[i - 1] + moved, pieces[i] - moved];
      }
      const [first, own] = [sum(pieces.slice(0, comm.rank)), pieces[comm.rank]];
      const result: Contents = (_, i) => combined(peers, first + i);
      const flat =
        (valueOf: Contents): Contents =>
        (block, i) =>
          valueOf(0, block * even + i);
      const replaced: Contents = (_, i) => (i < own ? result(0, i) : contribution(0, i));
      const whole = buffer(
        'equal',
        equal ? pieces : [sum(pieces)],
        flat(contribution),
        flat(inPlace ? replaced : contribution),
      );
      const both = inPlace ? [IN_PLACE, whole] : [whole, buffer('equal', [own], undefined, result)];
      const counts = pieces.map((piece) => (piece * 4) / ('type' in whole ? whole.type! : INT32).size);
      return equal ? [...both, op] : [...both, counts, op];
    },
    reduceScatterBlock: () => builders.reduceScatter(true),
  };
  const args = builders[operation.replace(/[vw]$/, '')]();

  const invoke = <Result>(method: string): Result => Reflect.apply(Reflect.get(comm, method), comm, args);

  return {
    run: () => invoke(operation),
    start: () => invoke(`i${operation}`),
    prepare: () => invoke(`${operation}Init`),
    fill() {
      round++;
      for (const { data, image, before } of buffers) data.set(image(before));
    },
    verify() {
      for (const [index, { data, image, after }] of buffers.entries()) {
        const expected = image(after);
        const at = data.findIndex((value, i) => value !== expected[i]);
        if (at < 0) continue;
        const call = `${JSON.stringify(description)} on ${locals.length} ranks`;
        assert.fail(`${call}: buffer ${index} has ${data[at]} at ${at}, not ${expected[at]}`);
      }
    },
  };
}

/** Makes a call in one of its forms, a persistent one twice, and checks the outcome. */
export function checkCall(comm: AnyCommunicator, mpi: Mpi, description: Description, form = 'blocking'): void {
  const call = modelCall(comm, mpi, description);
  const persistent = form === 'persistent' ? call.prepare() : undefined;
  for (let rounds = persistent ? 2 : 1; rounds > 0; rounds--) {
    call.fill();
    if (form === 'blocking') call.run();
    else (persistent?.start() ?? call.start()).wait();
    call.verify();
  }
}

/** Starts all the calls before waiting for any. */
export function checkTogether(comm: AnyCommunicator, mpi: Mpi, descriptions: Description[]): void {
  const calls = descriptions.map((description) => modelCall(comm, mpi, description));
  for (const call of calls) call.fill();
  waitAll(calls.map((call) => call.start()).reverse());
  for (const call of calls) call.verify();
}
