// tsmpi run -n 4 examples/heat.ts [steps] [folder]
//
// Heat spreads through a plate whose edges are held at zero. Each rank owns one tile of the plate, inside a border
// one cell wide (the halo) that holds copies of its neighbours' nearest cells. Given a folder, it saves checkpoints
// there, and a later run goes on from the last one, on any number of ranks.
import { Datatype, dimsCreate, init, type MessageBuffer, Op } from 'tsmpi';
import { checkpointPath, latestCheckpoint } from './checkpoints.js';
import { loadNpy, saveNpy } from './npy.js';
import { shareOf } from './share.js';

const { world } = await init();
const [stepsWanted = '500', folder] = process.argv.slice(2);
if (!/^\d+$/.test(stepsWanted)) throw new Error(`The steps must be a whole number, not ${stepsWanted}.`);

const HEIGHT = 300;
const WIDTH = Math.max(400, world.size);
const STEPS = Number(stepsWanted);
const CHECKPOINT_EVERY = 200;
/** Diffusivity × time step ÷ cell size². The scheme is stable up to 0.25. */
const RATE = 0.2;

// Arrange the ranks in a grid that is as near to square as their number allows.
const [tilesAcross, tilesDown] = dimsCreate(world.size, 2);
const grid = world.createCart([tilesDown, tilesAcross])!;
const [tileRow, tileColumn] = grid.coords;

// Beyond the plate's edges the neighbour is PROC_NULL. A message to or from it does nothing, so the halo stays zero.
const [above, below] = grid.shift(0);
const [left, right] = grid.shift(1);

const { first: firstRow, count: rows } = shareOf(HEIGHT, tilesDown, tileRow);
const { first: firstColumn, count: columns } = shareOf(WIDTH, tilesAcross, tileColumn);
const stride = columns + 2;

// Datatypes say where the cells lie, so a column is sent straight from the tile with no packing loop.
const oneRow = Datatype.contiguous(columns, Datatype.FLOAT64);
const oneColumn = Datatype.vector(rows, 1, stride, Datatype.FLOAT64);

function exchangeHalo(data: Float64Array): void {
  const row = (y: number): MessageBuffer => ({ data, type: oneRow, count: 1, offset: (y * stride + 1) * 8 });
  const column = (x: number): MessageBuffer => ({ data, type: oneColumn, count: 1, offset: (stride + x) * 8 });
  grid.sendrecv(row(1), above, 0, row(rows + 1), below, 0);
  grid.sendrecv(row(rows), below, 0, row(0), above, 0);
  grid.sendrecv(column(1), left, 0, column(columns + 1), right, 0);
  grid.sendrecv(column(columns), right, 0, column(0), left, 0);
}

function diffuse(from: Float64Array, to: Float64Array): void {
  for (let y = 1; y <= rows; y++) {
    for (let i = y * stride + 1, end = i + columns; i < end; i++) {
      to[i] = from[i] + RATE * (from[i - stride] + from[i + stride] + from[i - 1] + from[i + 1] - 4 * from[i]);
    }
  }
}

/** The plate starts as a sine wave. Each step only scales such a wave, so the answer is known in closed form. */
function exactTile(steps: number): Float64Array {
  const waveDown = (3 * Math.PI) / (HEIGHT + 1);
  const waveAcross = (5 * Math.PI) / (WIDTH + 1);
  const scale = (1 - 2 * RATE * (2 - Math.cos(waveDown) - Math.cos(waveAcross))) ** steps;
  const cells = new Float64Array((rows + 2) * stride);
  for (let y = 1; y <= rows; y++) {
    for (let x = 1; x <= columns; x++) {
      cells[y * stride + x] = scale * Math.sin(waveDown * (firstRow + y)) * Math.sin(waveAcross * (firstColumn + x));
    }
  }
  return cells;
}

function largestDifference(a: Float64Array, b: Float64Array): number {
  let largest = 0;
  for (let y = 1; y <= rows; y++) {
    for (let x = 1; x <= columns; x++) largest = Math.max(largest, Math.abs(a[y * stride + x] - b[y * stride + x]));
  }
  return largest;
}

// A checkpoint holds the whole plate. These say where the tile's cells lie in it, and where inside the halo.
const block = { shape: [HEIGHT, WIDTH], lengths: [rows, columns], starts: [firstRow, firstColumn] };
const inside = Datatype.subarray([rows + 2, stride], [rows, columns], [1, 1], 'C', Datatype.FLOAT64);
const cellsOf = (data: Float64Array): MessageBuffer => ({ data, type: inside, count: 1 });

let tile = exactTile(0);
let next: Float64Array = new Float64Array(tile.length);

const done = folder ? latestCheckpoint(world, folder, STEPS) : 0;
if (done > 0) loadNpy(world, checkpointPath(folder, done), block, cellsOf(tile));

for (let step = done + 1; step <= STEPS; step++) {
  exchangeHalo(tile);
  diffuse(tile, next);
  [tile, next] = [next, tile];
  const due = step % CHECKPOINT_EVERY === 0 || step === STEPS;
  if (folder && due) saveNpy(world, checkpointPath(folder, step), block, cellsOf(tile));
}

const error = new Float64Array(1);
world.reduce(Float64Array.of(largestDifference(tile, exactTile(STEPS))), error, Op.MAX);

if (world.rank === 0) {
  const verified = error[0] < 1e-12;
  console.log(`Heat: ${HEIGHT} × ${WIDTH} cells in ${tilesDown} × ${tilesAcross} tiles, ${STEPS} steps`);
  if (done > 0) console.log(`  restarted after step ${done}`);
  console.log(`  largest error ${error[0].toExponential(1)}: ${verified ? 'verified' : 'FAILED'}`);
  if (!verified) process.exitCode = 1;
}
