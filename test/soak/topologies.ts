// An edge is { id, from, to }. Each topology gives its communicator, and this rank's edges in the order of their blocks.
import { Area } from './area.js';
import { range } from './random.js';

/** Loops and repeated edges included. */
function graph(random, world) {
  const { rank: me, size } = world;
  const edges = range(random.below(3 * size), (id) => ({ id, from: random.below(size), to: random.below(size) }));
  const [incoming, outgoing] = [edges.filter(({ to }) => to === me), edges.filter(({ from }) => from === me)];
  const [sources, destinations] = [incoming.map(({ from }) => from), outgoing.map(({ to }) => to)];
  return { comm: world.createDistGraphAdjacent(sources, destinations), incoming, outgoing };
}

/** An edge that would leave the grid is undefined. A periodic dimension of 1 or 2 has the same rank on both sides. */
function grid(random, world) {
  const { rank: me, size } = world;
  const rows = random.pick(range(size, (i) => i + 1).filter((rows) => size % rows === 0));
  const [dims, periods] = [[rows, size / rows], range(2, () => random.chance(0.6))];
  const edge = (from, way) => {
    const [axis, coords] = [way >> 1, [Math.floor(from / dims[1]), from % dims[1]]];
    coords[axis] += way % 2 === 0 ? -1 : 1;
    if (periods[axis]) coords[axis] = (coords[axis] + dims[axis]) % dims[axis];
    if (coords[axis] < 0 || coords[axis] === dims[axis]) return undefined;
    return { id: 4 * from + way, from, to: coords[0] * dims[1] + coords[1] };
  };
  const outgoing = range(4, (way) => edge(me, way));
  const incoming = outgoing.map((out, way) => out && edge(out.to, way ^ 1));
  return { comm: world.createCart(dims, periods), incoming, outgoing };
}

export async function* amongNeighbours(rank, random, world) {
  const { comm, incoming, outgoing } = random.pick([graph, grid])(random, world);
  for (let left = 3; left > 0; left--) {
    const [name, length] = [random.pick(['neighborAllgather', 'neighborAlltoall']), random.size(2 ** 18)];
    const [gathers, source] = [name === 'neighborAllgather', random.fork()];
    const block = ({ id, from }) => source.at(gathers ? from : id).bytes(length);
    const sent = gathers ? [{ from: comm.rank }] : outgoing;
    const [send, recv] = [sent, incoming].map((edges) => Area.plain(rank, Uint8Array, edges.length * length));
    sent.forEach((edge, i) => edge && send.write(block(edge), i * length));
    incoming.forEach((edge, i) => edge && recv.expect(block(edge), i * length));
    yield* rank.collective(random, comm, name, [send.array, recv.array]);
    for (const area of [send, recv]) area.check(`${name} on ${comm.size} ranks`);
  }
  comm.free();
}
