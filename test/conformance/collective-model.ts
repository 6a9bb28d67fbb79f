// Builds one rank's arguments for any collective call, with the answer that a serial program gives.
// All ranks pass the same description. It serves intercommunicators too, by naming ranks by their place in `world`.
import assert from 'node:assert/strict';
import { Datatype, IN_PLACE, Op, PROC_NULL, ROOT, waitAll } from 'tsmpi';

const { INT32 } = Datatype;
const UNTOUCHED = -7;

export const range = (length) => Array.from({ length }, (_, i) => i);
const sum = (numbers) => numbers.reduce((all, n) => all + n, 0);
const mix = (a, b, c = 0, d = 0) =>
  (a * 7919 + b * 613 + c * 25_013 + d * 31 + (a + 1) * (b + 2) * (c + 3) * (d + 5)) % 65_521;

/** Each type holds `ints` integers in `span`, at the places that `at` gives. */
const LAYOUTS = [
  { type: INT32, ints: 1, span: 1, at: (i) => i },
  { type: Datatype.resized(INT32, 0, 8), ints: 1, span: 2, at: (i) => 2 * i },
  { type: Datatype.vector(2, 1, 3, INT32), ints: 2, span: 4, at: (i) => 2 * i + (i % 2) },
  { type: Datatype.indexed([1, 1], [1, 0], INT32), ints: 2, span: 2, at: (i) => i + 1 - 2 * (i % 2) },
];

/** Composes maps x → a·x + b modulo 251, each kept as a · 256 + b: associative, and not commutative. */
const compose = (f, g) => (((f >> 8) * (g >> 8)) % 251) * 256 + (((f >> 8) * (g & 255) + (f & 255)) % 251);
const composition = Op.create((input, inout) => inout.forEach((g, i) => (inout[i] = compose(input[i], g))));

/** A buffer with blocks of the given numbers of integers. `shape` says how the call wants it described. */
function makeBuffer(lengths, shape, unit, style) {
  const usable = LAYOUTS.filter(({ ints }) => unit % ints === 0);
  const layouts = lengths.map((_, i) => usable[(style + (shape === 'mixed' ? i : 0)) % usable.length]);
  const counts = lengths.map((length, i) => length / layouts[i].ints);
  const skip = style === 0 || shape === 'mixed' ? 0 : 3;
  const scattered = shape !== 'equal' && style > 0;
  const starts = [];
  let end = skip;
  for (const i of scattered ? range(lengths.length).reverse() : range(lengths.length)) {
    starts[i] = end;
    end += (counts[i] + Number(scattered)) * layouts[i].span;
  }
  const data = new Int32Array(end);
  const { type, span } = layouts[0];
  const described = {
    equal: () => (style === 0 ? data : { data, type, count: counts[0], offset: 4 * skip }),
    varying: () =>
      scattered
        ? { data, type, counts, displs: starts.map((start) => (start - skip) / span), offset: 4 * skip }
        : { data, counts },
    mixed: () => ({ data, counts, types: layouts.map(({ type }) => type), displs: starts.map((start) => 4 * start) }),
  };
  /** What the array holds when integer `i` of each block is `valueOf(block, i)`, or untouched if that is undefined. */
  const image = (valueOf) => {
    const all = new Int32Array(end).fill(UNTOUCHED);
    lengths.forEach((length, block) => {
      for (let i = 0; i < length; i++) all[starts[block] + layouts[block].at(i)] = valueOf(block, i) ?? UNTOUCHED;
    });
    return all;
  };
  return { data, argument: described[shape](), image };
}

export const ROOTED = ['bcast', 'gather', 'gatherv', 'scatter', 'scatterv', 'reduce'];
export const SCANS = ['scan', 'exscan'];
export const OPERATIONS = [
  ...['barrier', 'allgather', 'allgatherv', 'alltoall', 'alltoallv', 'alltoallw'],
  ...['allreduce', 'reduceScatter', 'reduceScatterBlock', ...ROOTED, ...SCANS],
];
export const FORMS = ['blocking', 'nonblocking', 'persistent'];

/** The world ranks of a communicator's own side, and of the ranks that its calls address. */
export function sidesOf(comm, { world }) {
  const inWorld = (group) => group.translateRanks(range(group.size), world.group);
  return { me: world.rank, locals: inWorld(comm.group), peers: inWorld(comm.remoteGroup ?? comm.group) };
}

/** What a rank passes as the root, when that is the given world rank. */
export function rootArgument({ me, peers }, root) {
  return peers.includes(root) ? peers.indexOf(root) : root === me ? ROOT : PROC_NULL;
}

/** The world ranks that can be the root, in an order on which both sides agree. */
export function rootsOf(comm, mpi) {
  const { locals, peers } = sidesOf(comm, mpi);
  return [...new Set([...locals, ...peers])].sort((a, b) => a - b);
}

/**
 * `length` is the integers in a block, or roughly so where blocks differ. `seed` 0 gives plain arrays; any other gives
 * derived types, which differ between ranks unless the call is a reduction.
 */
export function modelCall(comm, mpi, description) {
  const { operation, length = 3, seed = 0, ordered = false, root = rootsOf(comm, mpi)[0] } = description;
  const sides = sidesOf(comm, mpi);
  const { me, locals, peers } = sides;
  const [isRoot, isMember, rootRank] = [me === root, peers.includes(root), rootArgument(sides, root)];
  const inPlace = description.inPlace && !comm.isInter && (isRoot || !ROOTED.includes(operation));
  const unit = length % 2 === 0 ? 2 : 1;
  const varied = (...key) => ((mix(seed, ...key) >> 2) % 3) * length;
  let round = 0;
  const item = (from, to, i) => mix(round, from, to, i);

  const buffers = [];
  const buffer = (shape, lengths, before, after = before) => {
    const owner = /reduce|scan/.test(operation) ? 0 : me;
    const made = makeBuffer(lengths, shape, unit, seed && mix(seed, owner, buffers.length) % 12);
    buffers.push({ ...made, before: before ?? (() => undefined), after });
    return made.argument;
  };
  const operand = (from, i) => (1 + (item(from, 0, i) % 250)) * 256 + (item(from, 1, i) % 251);
  const combined = (ranks, i) => {
    let result = operand(ranks[0], i);
    for (let k = 1; k < ranks.length; k++)
      result = ordered ? compose(result, operand(ranks[k], i)) : result + operand(ranks[k], i);
    return result;
  };
  const op = ordered ? composition : Op.SUM;
  const contribution = (_, i) => operand(me, i);
  const shape = { v: 'varying', w: 'mixed' }[operation.at(-1)] ?? 'equal';
  const blockOf = (rank) => (shape === 'equal' ? length : varied(rank));
  const ownBlock = (block, i) => (peers[block] === me ? item(me, 0, i) : undefined);
  const everyBlock = (block, i) => item(peers[block], 0, i);
  const mine = (_, i) => item(me, 0, i);

  const gather = (collects, sends) => [
    inPlace ? IN_PLACE : sends ? buffer('equal', [blockOf(me)], mine) : null,
    collects ? buffer(shape, peers.map(blockOf), inPlace ? ownBlock : undefined, everyBlock) : null,
  ];
  const reduction = (ranks, collects = true, sends = true) => {
    const before = inPlace ? contribution : undefined;
    const after = ranks.length > 0 ? (_, i) => combined(ranks, i) : (before ?? (() => undefined));
    return [
      inPlace ? IN_PLACE : sends ? buffer('equal', [length], contribution) : null,
      collects ? buffer('equal', [length], before, after) : null,
      op,
    ];
  };
  const builders = {
    barrier: () => [],
    bcast: () => {
      const value = (_, i) => item(root, 0, i);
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
      const between = (a, b) => (shape === 'equal' ? length : inPlace ? varied(a + b, a * b) : varied(a, b));
      const [sent, received] = [peers.map((to) => between(me, to)), peers.map((from) => between(from, me))];
      const outgoing = (block, i) => item(me, peers[block], i);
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
      const result = (_, i) => combined(peers, first + i);
      const flat = (valueOf) => (block, i) => valueOf(0, block * even + i);
      const replaced = (_, i) => (i < own ? result(0, i) : contribution(0, i));
      const whole = buffer(
        'equal',
        equal ? pieces : [sum(pieces)],
        flat(contribution),
        flat(inPlace ? replaced : contribution),
      );
      const both = inPlace ? [IN_PLACE, whole] : [whole, buffer('equal', [own], undefined, result)];
      const counts = pieces.map((piece) => (piece * 4) / (whole.type ?? INT32).size);
      return equal ? [...both, op] : [...both, counts, op];
    },
    reduceScatterBlock: () => builders.reduceScatter(true),
  };
  const args = builders[operation.replace(/[vw]$/, '')]();

  return {
    run: () => comm[operation](...args),
    start: () => comm[`i${operation}`](...args),
    prepare: () => comm[`${operation}Init`](...args),
    /** Fills the buffers with data that no earlier round had. */
    fill() {
      round++;
      for (const { data, image, before } of buffers) data.set(image(before));
    },
    /** Also checks that send buffers, and the gaps in all, are as they were. */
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
export function checkCall(comm, mpi, description, form = 'blocking') {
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
export function checkTogether(comm, mpi, descriptions) {
  const calls = descriptions.map((description) => modelCall(comm, mpi, description));
  for (const call of calls) call.fill();
  waitAll(calls.map((call) => call.start()).reverse());
  for (const call of calls) call.verify();
}
