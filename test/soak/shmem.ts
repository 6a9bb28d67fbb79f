// In each round the PEs form a new ring. Each puts a block to the next and signals it, takes a ticket, and adds to a
// total under a lock.
import assert from 'node:assert/strict';
import { Shmem } from 'tsmpi/shmem';
import { sameBytes } from './area.js';
import { range } from './random.js';

const [SIGNAL, TICKETS, TOTAL, COUNTERS] = range(4);
const ROUNDS = 3;

function putAndSignal(shmem, own, { block, counters }, data, round, pe) {
  const way = own.pick(['putSignal', 'put', 'putNbi']);
  if (way === 'putSignal') return shmem.putSignal(block, data, counters, SIGNAL, 1, 'add', pe);
  shmem[way](block, data, pe);
  shmem[own.pick(['fence', 'quiet'])]();
  shmem[own.pick(['p', 'atomicSet'])](counters, SIGNAL, round, pe);
}

export async function* shmemRings(rank, random) {
  const shmem = (rank.shmem ??= Shmem.init(rank.mpi));
  const { myPe, nPes } = shmem;
  const Class = random.pick([Int32Array, Float64Array, BigInt64Array, Uint8Array]);
  const length = 1 + Math.floor(random.size(2 ** 20) / Class.BYTES_PER_ELEMENT);
  const [block, counters] = [shmem.malloc(Class, length), shmem.calloc(Int32Array, COUNTERS)];
  const [lock, home] = [shmem.calloc(BigInt64Array, 1), random.below(nPes)];
  const tickets = [];
  for (let round = 1; round <= ROUNDS; round++) {
    const ring = random.shuffled(range(nPes));
    const [next, previous] = [1, nPes - 1].map((step) => ring[(ring.indexOf(myPe) + step) % nPes]);
    const dataOf = (pe) => random.at(round, pe).numbers(Class, length);
    putAndSignal(shmem, rank.own, { block, counters }, dataOf(myPe), round, next);
    tickets.push(shmem.atomicFetchInc(counters, TICKETS, home));
    shmem.setLock(lock);
    shmem.p(counters, TOTAL, shmem.g(counters, TOTAL, home) + 1, home);
    shmem.clearLock(lock);
    yield;
    shmem.waitUntil(counters, SIGNAL, 'eq', round);
    sameBytes(block, dataOf(previous), 'a block that SHMEM put');
    shmem.barrierAll();
    const back = new Class(length);
    shmem.get(back, block, next);
    sameBytes(back, dataOf(myPe), 'a block that SHMEM got');
    assert.equal(shmem.g(counters, TOTAL, home), round * nPes, 'Wrong total under a SHMEM lock.');
    shmem.barrierAll();
    rank.counts.shmem += 4;
  }
  const drawn = Int32Array.from(rank.mpi.world.allgatherValue(tickets).flat()).sort();
  assert.deepEqual([...drawn], range(ROUNDS * nPes), 'Wrong SHMEM tickets.');
  for (const array of [block, counters, lock]) shmem.free(array);
}
