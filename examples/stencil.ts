// tsmpi run -n 8 --trace stencil.json examples/stencil.ts [FILE]
//
// Diffusion in a periodic cube, to try the tracer on. It has two flaws for the report to show: its blocks are dealt to
// the ranks in a shuffled order, so neighbours seldom share a node, and one rank has more work than the others.
import { dimsCreate, init, MpiFile, waitAll } from 'tsmpi';
import { isClose, report } from './nas/problem.js';

const STEPS = 8;
const EDGE = 16;
const FACE = EDGE * EDGE;

const { world } = await init();
const dims = dimsCreate(world.size, [0, 0, 0]);

/** The rank that holds each block. Every rank computes the same shuffle. */
const owners = Array.from({ length: world.size }, (_, rank) => rank);
for (let last = owners.length - 1, seed = 2026; last > 0; last--) {
  seed = (seed * 48271) % (2 ** 31 - 1);
  const other = seed % (last + 1);
  [owners[last], owners[other]] = [owners[other], owners[last]];
}
const block = owners.indexOf(world.rank);

function neighbour(axis: number, step: number): number {
  const stride = dims.slice(0, axis).reduce((product, length) => product * length, 1);
  const place = Math.floor(block / stride) % dims[axis];
  return owners[block + (((place + step + dims[axis]) % dims[axis]) - place) * stride];
}

/** The block has a layer of ghost cells all round. */
const STRIDES = [1, EDGE + 2, (EDGE + 2) ** 2];

/** The indices of the cells in one layer across an axis. */
function layer(axis: number, depth: number): number[] {
  const [across, down] = STRIDES.filter((_, other) => other !== axis);
  const corner = depth * STRIDES[axis] + across + down;
  return Array.from({ length: FACE }, (_, at) => corner + (at % EDGE) * across + Math.floor(at / EDGE) * down);
}

const faces = [0, 1, 2].flatMap((axis) => [
  { peer: neighbour(axis, -1), own: layer(axis, 1), ghosts: layer(axis, 0), inbox: new Float64Array(FACE) },
  { peer: neighbour(axis, 1), own: layer(axis, EDGE), ghosts: layer(axis, EDGE + 1), inbox: new Float64Array(FACE) },
]);
const inner = Array.from({ length: EDGE }, (_, depth) => layer(2, depth + 1)).flat();
let cells = new Float64Array((EDGE + 2) ** 3).fill(block === 0 ? 1 : 0);

function exchange(): void {
  // What leaves by one face arrives by the opposite one.
  const receives = faces.map(({ peer, inbox }, face) => world.irecv(inbox, peer, face ^ 1));
  const sends = faces.map(({ peer, own }, face) => {
    const data = Float64Array.from(own, (cell) => cells[cell]);
    return world.isend(data, peer, face);
  });
  waitAll([...receives, ...sends]);
  for (const { ghosts, inbox } of faces) ghosts.forEach((cell, at) => (cells[cell] = inbox[at]));
}

function diffuse(): Float64Array<ArrayBuffer> {
  const next = cells.slice();
  for (const cell of inner) {
    for (const stride of STRIDES) next[cell] += (cells[cell - stride] - 2 * cells[cell] + cells[cell + stride]) / 8;
  }
  return next;
}

let heat = 0;
for (let step = 1; step <= STEPS; step++) {
  exchange();
  for (let spare = block === 0 ? 20 : 0; spare > 0; spare--) diffuse();
  cells = diffuse();
  if (step % 4 === 0) heat = world.allreduceValue(inner.reduce((sum, cell) => sum + cells[cell], 0));
}
if (world.rank === 0) {
  console.log(`Diffusion in ${dims.join(' × ')} blocks`);
  report(`total heat ${heat.toFixed(6)}`, isClose(heat, EDGE ** 3, 1e-12));
}

if (process.argv[2] !== undefined) {
  using file = MpiFile.open(world, process.argv[2], { access: 'write', create: true });
  const data = Float64Array.from(inner, (cell) => cells[cell]);
  file.writeAt(block * data.byteLength, data);
}
