// A hash table spread over all ranks, which counts how often each key occurs. Any rank inserts any key, and the rank
// that holds its slot takes no part.
import { init, Op, Win } from 'tsmpi';

const KEYS = 1000;
const EMPTY = 0;

const { world } = await init();
const slotsPerRank = Math.ceil((2 * KEYS) / world.size);
const slots = slotsPerRank * world.size;
// A slot is a key and its count.
const win = Win.allocate(world, Int32Array, 2 * slotsPerRank);
const found = new Int32Array(1);

/** The slots in which a key may lie, in the order that every rank tries them. */
function* probes(key: number): Generator<[rank: number, disp: number]> {
  const home = Math.imul(key, 0x9e3779b1) >>> 0;
  for (let step = 0; step < slots; step++) {
    const slot = (home + step) % slots;
    yield [Math.floor(slot / slotsPerRank), 2 * (slot % slotsPerRank)];
  }
  throw new Error('The table is full.');
}

function add(key: number, amount: number): void {
  for (const [rank, disp] of probes(key)) {
    // Of several ranks that race for an empty slot, exactly one finds it empty.
    win.compareAndSwap(Int32Array.of(key), Int32Array.of(EMPTY), found, rank, disp);
    win.flush(rank);
    if (found[0] === EMPTY || found[0] === key) return win.accumulate(Int32Array.of(amount), rank, disp + 1, Op.SUM);
  }
}

function countOf(key: number): number {
  const slot = new Int32Array(2);
  for (const [rank, disp] of probes(key)) {
    win.get(slot, rank, disp);
    win.flush(rank);
    if (slot[0] === key || slot[0] === EMPTY) break;
  }
  return slot[1];
}

// The keys are the squares. Every rank adds to each, so all of them race for the same slots.
win.lockAll();
for (let i = 1; i <= KEYS; i++) add(i * i, i);
win.flushAll();
world.barrier();

let wrong = 0;
for (let i = 1 + world.rank; i <= KEYS; i += world.size) {
  if (countOf(i * i) !== i * world.size || countOf(i * i + 1) !== 0) wrong++;
}
win.unlockAll();

const used = world.allreduceValue(win.local.filter((key, index) => index % 2 === 0 && key !== EMPTY).length);
const verified = world.allreduceValue(wrong) === 0 && used === KEYS;
win.free();
if (world.rank === 0) console.log(`${used} keys in ${slots} slots: ${verified ? 'verified' : 'FAILED'}`);
if (!verified) process.exitCode = 1;
