import assert from 'node:assert/strict';
import { closeSync, constants, openSync, readdirSync, readFileSync, readlinkSync, statSync, writeSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { native } from 'tsmpi';
import { pattern, sameBytes, suite, throwsMpi } from '../support/suite.js';

const MIB = 2 ** 20;
const descriptors = () => readdirSync('/proc/self/fd').map((name) => `/proc/self/fd/${name}`);
const mappings = () => readFileSync('/proc/self/maps', 'latin1').split('\n').length;

/** The physical memory in the heaps of all ranks. */
function heapBytes() {
  const isHeap = (path) => statSync(path, { throwIfNoEntry: false }) && readlinkSync(path).includes('tsmpi heap');
  return descriptors()
    .filter(isHeap)
    .reduce((sum, path) => sum + statSync(path).blocks * 512, 0);
}

async function collect() {
  setFlagsFromString('--expose-gc');
  for (let round = 0; round < 3; round++) {
    await delay(1);
    runInNewContext('gc')();
  }
  await delay(1);
}

export default suite({
  'each rank is a process, and they all know one secret'(comm) {
    assert.equal(new Set(comm.allgatherValue(process.pid)).size, comm.size);
    const secrets = comm.allgatherValue(Buffer.from(job.secret()).toString('hex'));
    assert.match(secrets[0], /^(?!0+$)[0-9a-f]{64}$/);
    assert.equal(new Set(secrets).size, 1);
  },

  'blocks of any size are zeroed, apart, and the same for a peer'(comm) {
    const { memory } = job;
    const size = fc.oneof(fc.nat(100), fc.nat(2 * MIB), fc.constantFrom(0, MIB, MIB + 1));
    const sizes = fc.sample(size, { numRuns: 60, seed: 5 });
    const other = 1 - comm.rank;
    const blocks = sizes.map((bytes, index) => {
      const block = new Uint8Array(memory.allocate(bytes));
      sameBytes(block, new Uint8Array(bytes));
      assert.ok(memory.owns(block.buffer));
      memory.offer(other, `block ${index}`, block.buffer);
      return block;
    });
    for (const index of [...sizes.keys()].reverse()) {
      new Uint8Array(memory.accept(other, `block ${index}`)).set(pattern(sizes[index], index));
    }
    comm.barrier();
    blocks.forEach((block, index) => sameBytes(block, pattern(sizes[index], index)));
    assert.ok(!memory.owns(new SharedArrayBuffer(8)));
  },

  'a segment is page-aligned and common'(comm) {
    const words = new Int32Array(job.memory.segment('test', 8));
    assert.equal(native.addressOf(words) % 4096n, 0n);
    Atomics.add(words, 1, comm.rank + 1);
    comm.barrier();
    assert.deepEqual([...words], [0, 3]);
  },

  'many small blocks take no descriptors and few mappings'(comm, mpi) {
    const before = [descriptors().length, mappings()];
    const blocks = Array.from({ length: 20_000 }, (_, index) => mpi.alloc(Int32Array, 1).fill(index));
    assert.equal(descriptors().length, before[0]);
    assert.ok(mappings() < before[1] + 1000);
    assert.ok(blocks.every((block, index) => block[0] === index));
    throwsMpi(() => mpi.alloc(Float64Array, 2 ** 40), 'MPI_ERR_NO_MEM');
  },

  async 'memory is given back when its last holder lets go, and not before'(comm, mpi) {
    const settled = async () => (await collect(), comm.barrier(), comm.bcastValue(heapBytes(), 0));
    const before = await settled();
    const sizes = [16 * MIB, ...Array(32).fill(MIB / 2)];
    const held = [];
    sizes.forEach((bytes, index) => {
      if (comm.rank === 0) job.memory.offer(1, `gift ${index}`, mpi.alloc(Uint8Array, bytes).fill(7).buffer);
    });
    assert.ok((await settled()) > before + 31 * MIB);
    sizes.forEach((bytes, index) => {
      if (comm.rank === 1) held.push(job.memory.accept(0, `gift ${index}`));
    });
    await settled();
    held.forEach((buffer, index) => sameBytes(new Uint8Array(buffer), Buffer.alloc(sizes[index], 7)));
    held.length = 0;
    assert.ok((await settled()) < before + MIB);
  },

  async 'a watched descriptor wakes a blocked rank and an idle one'(comm) {
    const ends = new Int32Array(2);
    native.bind('int pipe(void *ends)')(ends);
    const path = comm.bcastValue(`/proc/${process.pid}/fd/${ends[1]}`, 0);
    const bell = job.memory.doorbellOf(job.rank);
    if (comm.rank === 1) {
      const pipe = openSync(path, constants.O_WRONLY);
      await delay(50);
      writeSync(pipe, 'x');
      return closeSync(pipe);
    }
    const unwatch = bell.watch(ends[0]);
    const start = performance.now();
    for (let round = 0; round < 5; round++) {
      bell.arm();
      bell.sleep(60_000);
    }
    assert.ok(performance.now() - start < 50_000);
    const keepAlive = setInterval(() => {}, 1000);
    bell.arm();
    await bell.sleepAsync();
    clearInterval(keepAlive);
    unwatch();
  },

  async 'a rank that waits sleeps, whether it blocks or awaits'(comm) {
    // Time on a core depends on the machine's load, but a rank that polls or naps shows in one of these two.
    const usage = () => {
      const { userCPUTime, systemCPUTime, voluntaryContextSwitches } = process.resourceUsage();
      return [(userCPUTime + systemCPUTime) / 1000, voluntaryContextSwitches];
    };
    for (const wait of [(request) => request.wait(), (request) => request]) {
      comm.barrier();
      const before = usage();
      if (comm.rank === 0) await wait(comm.irecv(new Uint8Array(1), 1));
      else await delay(600).then(() => comm.send(new Uint8Array(1), 0));
      const [milliseconds, wakes] = usage().map((now, index) => now - before[index]);
      assert.ok(milliseconds < 250 && wakes < 250, `${milliseconds} ms and ${wakes} wakes`);
    }
  },
});
