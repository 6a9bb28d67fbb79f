import assert from 'node:assert/strict';
import { Datatype, IN_PLACE, Op } from 'tsmpi';
import { anyShape, Area } from './area.js';
import { valueOf } from './messages.js';
import { LongSizes, range, sum } from './random.js';
import { derive } from './rank.js';
import { denseShape } from './shapes.js';

/** A word is the map x → ax + b modulo 2^16, with a odd. Composing them is associative and not commutative. */
function compose(first, second) {
  const scale = (second >>> 16) | 1;
  return (Math.imul((first >>> 16) | 1, scale) << 16) | ((Math.imul(first, scale) + second) & 0xffff);
}

const INTEGERS = [Uint8Array, Int16Array, Int32Array, Uint32Array, BigInt64Array];
const NUMBERS = [...INTEGERS, Float32Array, Float64Array, Float64Array, Float64Array];
const OPERATORS = [
  ...range(3, () => [Op.SUM, NUMBERS, (a, b) => a + b]),
  [Op.MAX, NUMBERS, (a, b) => (a > b ? a : b)],
  [Op.MIN, NUMBERS, (a, b) => (a < b ? a : b)],
  [Op.BXOR, INTEGERS, (a, b) => a ^ b],
  [Op.create((input, inout) => input.forEach((a, i) => (inout[i] = compose(a, inout[i])))), [Int32Array], compose],
];

/** One rank's buffer of blocks, which in a `v` call lie in any order, with gaps. */
function blocks(rank, Class, unit, counts, form) {
  const { own } = rank;
  const displs = [];
  let items = 0;
  for (const block of form === 'v' ? own.shuffled(range(counts.length)) : range(counts.length)) {
    displs[block] = items + (form === 'v' ? own.below(2) : 0);
    items = displs[block] + counts[block];
  }
  const area = new Area(rank, Class, anyShape(own, Class, unit), items);
  if (form === 'v') return { area, displs, buffer: area.described({ counts, displs }) };
  return { area, displs, buffer: area.array ?? area.described({ count: counts[0] }) };
}

// Each kind of call gives its name, its arguments, its areas, and a function that readies them for a round.

function movement(rank, random, { rank: me, size }, most) {
  const kind = random.pick(['bcast', 'bcast', 'gather', 'scatter', 'allgather', 'alltoall']);
  const form = kind !== 'bcast' && random.chance(0.4) ? 'v' : '';
  const [Class, root, inPlace] = [random.pick(NUMBERS), random.below(size), random.chance(0.25)];
  const elements = Math.floor(random.size(kind === 'bcast' ? most : most >> 2) / Class.BYTES_PER_ELEMENT);
  const unit = random.pick([1, 1, 6, elements || 1]);
  const pairOf = (from, to) => [kind === 'bcast' ? 0 : from, kind === 'bcast' || kind === 'allgather' ? 0 : to];
  const countOf = (from, to) => {
    const pair = random.at(...(kind === 'alltoall' && inPlace ? [from + to] : pairOf(from, to)));
    return Math.ceil((elements / unit) * (form === 'v' ? pair.pick([0, 0.1, 0.5, 1, 1]) : 1));
  };
  const data = (round, from, to) =>
    random.at(round, ...pairOf(from, to), 0).bytes(countOf(from, to) * unit * Class.BYTES_PER_ELEMENT);
  const side = (peers, many, count) => ({ peers, ...blocks(rank, Class, unit, peers.map(count), many ? form : '') });
  const [all, atRoot] = [range(size), me === root ? range(size) : []];
  const [to, from] = {
    bcast: me === root ? [[root], []] : [[], [root]],
    gather: [[root], atRoot],
    scatter: [atRoot, [root]],
    allgather: [[me], all],
    alltoall: [all, all],
  }[kind];
  const send = side(to, kind === 'scatter' || kind === 'alltoall', (peer) => countOf(me, peer));
  const recv = side(from, kind !== 'scatter', (peer) => countOf(peer, me));
  const [sendInPlace, recvInPlace] = [
    inPlace && (kind.startsWith('all') || (kind === 'gather' && me === root)),
    inPlace && kind === 'scatter' && me === root,
  ];
  const argument = ({ peers, buffer }, absent) => (absent ? IN_PLACE : peers.length > 0 ? buffer : null);
  const buffers = [argument(send, sendInPlace), argument(recv, recvInPlace)];
  return {
    name: kind + form,
    args: [...(kind === 'bcast' ? [buffers[0] ?? buffers[1]] : buffers), ...(kind.startsWith('all') ? [] : [root])],
    areas: [send.area, recv.area],
    prepare(round) {
      to.forEach((peer, i) => {
        if (sendInPlace) recv.area.write(data(round, me, peer), recv.displs[kind === 'alltoall' ? peer : me]);
        else send.area.write(data(round, me, peer), send.displs[i]);
      });
      if (!recvInPlace) from.forEach((peer, i) => recv.area.expect(data(round, peer, me), recv.displs[i]));
    },
  };
}

function reduction(rank, random, { rank: me, size }, most) {
  const name = random.pick(['allreduce', 'allreduce', 'allreduce', 'reduce', 'reduceScatter', 'scan', 'exscan']);
  const [op, classes, combine] = random.pick(OPERATORS);
  const [Class, root] = [random.pick(classes), random.below(size)];
  const shape = random.chance(0.8) ? denseShape(Datatype.of(new Class(0)), 1) : anyShape(random, Class, 6);
  const wanted = Math.ceil(random.size(most >> 1) / Class.BYTES_PER_ELEMENT / shape.length);
  const scatters = name === 'reduceScatter';
  const counts = range(size, () => random.below(Math.ceil((2 * wanted) / size) + 1));
  const items = scatters ? sum(counts) : wanted;
  const receives = name !== 'reduce' || me === root;
  const inPlace = random.chance(0.3) && receives && !scatters;
  const [send, recv] = [items, scatters ? counts[me] : items].map((count) => new Area(rank, Class, shape, count));
  const bufferOf = (area) => (shape.length === 1 ? area.buffer : area.described({ count: area.items }));
  const operand = (round, from) => random.at(round, from).numbers(Class, items * shape.length);
  const buffers = [inPlace ? IN_PLACE : bufferOf(send), receives ? bufferOf(recv) : null];
  return {
    name,
    args: [...buffers, ...(scatters ? [counts] : []), op, ...(name === 'reduce' ? [root] : [])],
    areas: [send, recv],
    prepare(round) {
      (inPlace ? recv : send).write(operand(round, me));
      const operands = { scan: me + 1, exscan: me }[name] ?? size;
      if (!receives || operands === 0) return;
      const total = operand(round, 0);
      for (let from = 1; from < operands; from++) {
        const next = operand(round, from);
        for (let i = 0; i < total.length; i++) total[i] = combine(total[i], next[i]);
      }
      const first = scatters ? sum(counts.slice(0, me)) : 0;
      recv.expect(total.subarray(first * shape.length, (first + recv.items) * shape.length));
    },
  };
}

const barrier = () => ({ name: 'barrier', args: [], areas: [], prepare: () => undefined });

function checkCall(rank, { name, areas }, size) {
  for (const area of areas) area.check(`${name} on ${size} ranks`);
  rank.counts.collectives++;
}

const drawCall = (rank, random, comm, most) =>
  random.pick([barrier, movement, movement, movement, reduction, reduction, reduction])(rank, random, comm, most);

/** A few calls, made again and again on the same buffers with no pause, so that fast ranks run ahead. */
async function* blocking(rank, random, comm) {
  const [most, rounds] = random.pick([
    [64, 60],
    [5000, 20],
    [3 * 2 ** 20, 2],
  ]);
  const calls = range(random.between(1, 4), () => drawCall(rank, random.fork(), comm, most));
  yield;
  for (let round = 0; round < rounds * calls.length; round++) {
    const call = random.pick(calls);
    call.prepare(round);
    comm[call.name](...call.args);
    checkCall(rank, call, comm.size);
  }
}

/** One call that is long enough for several of the largest chunks of the shared-memory algorithms, 512 KiB. */
async function* longCall(rank, random, comm) {
  if (!random.chance(0.3)) return;
  const call = random.pick([movement, reduction])(rank, new LongSizes(random.fork().seed), comm, 10 * 2 ** 20);
  yield;
  call.prepare(0);
  comm[call.name](...call.args);
  checkCall(rank, call, comm.size);
}

async function* nonblocking(rank, random, comm) {
  const persistent = random.chance(0.4);
  const calls = range(random.between(1, 4), () => drawCall(rank, random.fork(), comm, 2 ** 20));
  const made = persistent ? calls.map(({ name, args }) => comm[`${name}Init`](...args)) : [];
  for (let round = persistent ? 3 : 1; round > 0; round--) {
    for (const call of calls) call.prepare(round);
    const requests = persistent
      ? rank.own.shuffled(made).map((request) => request.start())
      : calls.map(({ name, args }) => comm[`i${name}`](...args));
    yield;
    await rank.finish(requests);
    for (const call of calls) checkCall(rank, call, comm.size);
  }
}

async function* valueCalls(rank, random, comm) {
  const { rank: me, size } = comm;
  const value = (from, to = 0) => valueOf(random.at(from, to));
  const root = random.below(size);
  const [name, args, answer] = random.pick([
    () => ['bcastValue', [me === root ? value(root) : undefined, root], value(root)],
    () => ['gatherValue', [value(me), root], me === root ? range(size, value) : undefined],
    () => ['allgatherValue', [value(me)], range(size, value)],
    () => ['alltoallValue', [range(size, (to) => value(me, to))], range(size, (from) => value(from, me))],
    () => ['allreduceValue', [me + root, Op.SUM], sum(range(size)) + size * root],
    () => ['scanValue', [[me], (a, b) => a.concat(b)], range(me + 1)],
  ])();
  assert.deepEqual(yield* rank.collective(random, comm, name, args), answer, `Wrong result of ${name}.`);
}

async function* onNewCommunicator(rank, random) {
  const comm = await derive(rank, random);
  for (let left = 3; left > 0; left--) yield* random.pick(CALLS)(rank, random.fork(), comm);
  comm.free();
}

const CALLS = [blocking, blocking, nonblocking, nonblocking, valueCalls];
export const COLLECTIVES = [...CALLS, onNewCommunicator, longCall];
