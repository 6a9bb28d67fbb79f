import assert from 'node:assert/strict';
import { Op, PROC_NULL, ROOT } from 'tsmpi';
import { Area } from './area.js';
import { range } from './random.js';

// Each call gives its name, its arguments and its areas. `own` and `others` are the world ranks of the two groups.

function bcast(rank, random, { me, own, others }) {
  const [root, length] = [random.pick([...own, ...others].sort((a, b) => a - b)), random.size(2 ** 20)];
  const [area, data] = [Area.of(rank, Uint8Array, length), random.bytes(length)];
  if (me === root) area.write(data);
  else if (others.includes(root)) area.expect(data);
  const argument = me === root ? ROOT : own.includes(root) ? PROC_NULL : others.indexOf(root);
  return ['bcast', [area.buffer, argument], [area]];
}

function allreduce(rank, random, { me, others }) {
  const length = random.size(2 ** 19) >> 2;
  const operand = (from) => random.at(from).numbers(Int32Array, length);
  const total = others.map(operand).reduce((a, b) => a.map((value, i) => value + b[i]));
  const areas = [Area.plain(rank, Int32Array, length).write(operand(me)), Area.plain(rank, Int32Array, length)];
  return ['allreduce', [areas[0].buffer, areas[1].expect(total).buffer, Op.SUM], areas];
}

function allgatherOrAlltoall(rank, random, { me, others }) {
  const [name, length] = [random.pick(['allgather', 'alltoall']), random.size(2 ** 18)];
  const block = (from, to) => random.at(from, name === 'alltoall' ? to : 0).bytes(length);
  const targets = name === 'alltoall' ? others : [me];
  const [send, recv] = [targets, others].map((peers) => Area.plain(rank, Uint8Array, peers.length * length));
  targets.forEach((peer, i) => send.write(block(me, peer), i * length));
  others.forEach((peer, i) => recv.expect(block(peer, me), i * length));
  return [name, [send.array, recv.array], [send, recv]];
}

/** A message each way between every rank and each of the other group. */
function startMessages(rank, random, inter, { me, others }) {
  const data = (from, to) => random.at(from, to).bytes(random.at(from, to).size(2 ** 18));
  return others.flatMap((peer, i) => {
    const [out, back] = [data(me, peer), data(peer, me)];
    const [send, recv] = [out, back].map(({ length }) => Area.of(rank, Uint8Array, length));
    return [
      { area: send.write(out), request: inter.isend(send.buffer, i) },
      { area: recv.expect(back), request: inter.irecv(recv.buffer, i) },
    ];
  });
}

export async function* acrossGroups(rank, random, world) {
  if (world.size === 1) return;
  const [order, cut] = [random.shuffled(range(world.size)), random.between(1, world.size - 1)];
  const high = order.indexOf(world.rank) >= cut;
  const [own, others] = high ? [order.slice(cut), order.slice(0, cut)] : [order.slice(0, cut), order.slice(cut)];
  const sides = { me: world.rank, own, others };
  // The leaders must not meet on world, where other lanes have wildcard receives.
  const [bridge, local] = [world.dup(), world.split(Number(high), order.indexOf(world.rank))];
  const inter = local.createIntercomm(0, bridge, others[0]);
  const messages = startMessages(rank, random.fork(), inter, sides);
  for (let left = 3; left > 0; left--) {
    const [name, args, areas] = random.pick([bcast, allreduce, allgatherOrAlltoall])(rank, random.fork(), sides);
    yield* rank.collective(random, inter, name, args);
    for (const area of areas) area.check(`${name} between ${own.length} and ${others.length} ranks`);
  }
  await rank.finish(messages.map(({ request }) => request));
  for (const { area } of messages) area.retire('a message between groups');
  rank.counts.messages += others.length;
  const merged = inter.merge(high);
  assert.deepEqual(merged.allgatherValue(world.rank), order, 'Wrong order after merge.');
  for (const comm of [merged, inter, local, bridge]) comm.free();
}
