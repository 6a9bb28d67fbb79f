// What the core must do in collective calls, beyond the conformance suite. The cases run on any number of ranks, and on intercommunicators.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Datatype, Op, startAll, waitAll } from 'tsmpi';
import { pause } from '../support/suite.js';
import {
  checkCall,
  checkTogether,
  FORMS,
  modelCall,
  rootArgument,
  ROOTED,
  rootsOf,
  sidesOf,
} from '../../testing/cases/collective-model.js';
import { range } from '../../testing/cases/helpers.js';
import { oneOfEach, operationsOn, quickCollectiveCases } from '../../testing/cases/collectives.js';

function everyForm(comm, mpi, shared) {
  for (const form of FORMS) for (const call of oneOfEach(comm, mpi, shared)) checkCall(comm, mpi, call, form);
}

export const collectiveCases = {
  ...quickCollectiveCases,

  'plain arrays, in every form': (comm, mpi) => everyForm(comm, mpi, { seed: 0, length: 11 }),

  'derived types that differ between ranks, in every form': (comm, mpi) => everyForm(comm, mpi, { length: 6 }),

  'IN_PLACE, in every form'(comm, mpi) {
    if (comm.isInter) return;
    everyForm(comm, mpi, { inPlace: true, ordered: true, seed: 0 });
    everyForm(comm, mpi, { inPlace: true, length: 4 });
  },

  'zero counts, in every form': (comm, mpi) => everyForm(comm, mpi, { length: 0 }),

  'every root, with operands in ascending rank order'(comm, mpi) {
    for (const root of rootsOf(comm, mpi)) {
      for (const operation of ROOTED) checkCall(comm, mpi, { operation, root, seed: root, ordered: true });
      checkCall(comm, mpi, { operation: 'reduce', root, ordered: true, inPlace: true }, 'nonblocking');
    }
  },

  'long vectors whose length the ranks do not divide'(comm, mpi) {
    const root = rootsOf(comm, mpi).at(-1);
    checkCall(comm, mpi, { operation: 'bcast', root, length: 150_001 });
    for (const operation of ['reduce', 'allreduce']) {
      checkCall(comm, mpi, { operation, root, length: 20_011 });
      checkCall(comm, mpi, { operation, root, length: 20_011, ordered: true }, 'nonblocking');
    }
  },

  async 'many calls are awaited at once, around a blocking one'(comm, mpi) {
    const descriptions = [1, 2, 3].flatMap((length) => oneOfEach(comm, mpi, { length, ordered: true }));
    const calls = descriptions.map((description) => modelCall(comm, mpi, description));
    const pending = calls.map((call) => (call.fill(), call.start()));
    checkCall(comm, mpi, { operation: 'allreduce' });
    await Promise.all(pending.map((request, i) => request.then(calls[i].verify)));
  },

  'persistent calls start in a different order on each rank'(comm, mpi) {
    const calls = oneOfEach(comm, mpi, { ordered: true }).map((description) => modelCall(comm, mpi, description));
    const requests = calls.map((call) => call.prepare());
    for (let round = 1; round <= 3; round++) {
      const turn = (mpi.world.rank * 3 + round) % requests.length;
      const order = [...requests.slice(turn), ...requests.slice(0, turn)];
      for (const call of calls) call.fill();
      startAll(comm.rank % 2 ? order.reverse() : order);
      waitAll(requests);
      for (const call of calls) call.verify();
    }
  },

  'no rank leaves a barrier before the last has entered'(comm, mpi) {
    const { me, peers } = sidesOf(comm, mpi);
    const late = rootsOf(comm, mpi).at(-1);
    const now = process.hrtime.bigint;
    for (const enter of [() => comm.barrier(), () => comm.ibarrier().wait(), () => comm.barrierInit().start().wait()]) {
      if (me === late) pause(5);
      const entered = now();
      enter();
      const left = now();
      const entries = comm.allgatherValue(entered);
      assert.ok(entries.length === peers.length && entries.every((time) => time <= left));
    }
  },

  'empty blocks pair up by their bytes, whatever their counts and types'(comm, mpi) {
    const { me, peers } = sidesOf(comm, mpi);
    const hollow = Datatype.resized(Datatype.contiguous(0, Datatype.INT32), 0, 400);
    const carries = peers.map((peer) => (peer + me) % 2 === 1);
    // An empty block is five of nothing on one side, and no integers on the other.
    const side = (data, byType) => ({
      data,
      types: carries.map((full) => (full || !byType ? Datatype.INT32 : hollow)),
      counts: carries.map((full) => (full ? 1 : byType ? 5 : 0)),
      displs: carries.map((full, i) => (full ? 4 * i : 4000)),
    });
    const got = new Int32Array(peers.length).fill(-1);
    comm.alltoallw(side(new Int32Array(peers.length).fill(me), true), side(got, false));
    assert.deepEqual(
      [...got],
      peers.map((peer, i) => (carries[i] ? peer : -1)),
    );

    const none = (hollowed) => ({
      data: new Int32Array(1),
      type: hollowed ? hollow : undefined,
      counts: peers.map(() => (hollowed ? 3 : 0)),
    });
    const nothing = () => ({ data: new Int32Array(0), type: hollow, count: 2 });
    comm.alltoallv(none(me % 2 === 0), none(me % 3 === 0));
    comm.allgatherv(nothing(), none(me % 2 === 0));
    comm.allgather(nothing(), nothing());
    comm.allreduce(nothing(), nothing());
    comm.reduceScatterBlock(nothing(), nothing());
    checkCall(comm, mpi, { operation: 'alltoallv' });
  },

  'MINLOC and MAXLOC find the first rank with the extreme'(comm, mpi) {
    const { me, peers } = sidesOf(comm, mpi);
    const type = Datatype.FLOAT64_INT32;
    const valueOf = (rank, i) => ((rank + i) % 3) - 0.5;
    for (const [op, extreme] of [
      [Op.MINLOC, Math.min],
      [Op.MAXLOC, Math.max],
    ]) {
      const [send, recv] = [new Float64Array(6), new Float64Array(6)];
      for (const i of range(3)) [send[2 * i], new Int32Array(send.buffer)[4 * i + 2]] = [valueOf(me, i), me];
      comm.allreduce({ data: send, type }, { data: recv, type }, op);
      for (const i of range(3)) {
        const best = extreme(...peers.map((rank) => valueOf(rank, i)));
        const holder = Math.min(...peers.filter((rank) => valueOf(rank, i) === best));
        assert.deepEqual([recv[2 * i], new Int32Array(recv.buffer)[4 * i + 2]], [best, holder]);
      }
    }
  },

  '64-bit integers keep every bit'(comm, mpi) {
    const { me, peers } = sidesOf(comm, mpi);
    const valueOf = (rank) => 2n ** 62n + BigInt(rank) * (2n ** 61n + 3n);
    const combiners = {
      SUM: (a, b) => a + b,
      PROD: (a, b) => a * b,
      MAX: (a, b) => (a > b ? a : b),
      BXOR: (a, b) => a ^ b,
    };
    for (const Class of [BigInt64Array, BigUint64Array]) {
      for (const [name, combine] of Object.entries(combiners)) {
        const got = new Class(1);
        comm.allreduce(Class.of(valueOf(me)), got, Op[name]);
        assert.deepEqual(got, Class.of(Class.from(peers, valueOf).reduce(combine)), name);
      }
    }
  },

  async 'the Value calls with a root, blocking and awaited'(comm, mpi) {
    const sides = sidesOf(comm, mpi);
    const { me, peers } = sides;
    const valueOf = (rank) => [undefined, 'é'.repeat(rank * 500), { when: new Date(rank), big: 2n ** 70n }][rank % 3];
    for (const [turn, root] of rootsOf(comm, mpi).entries()) {
      const call = (name, ...args) => comm[`${turn % 2 ? 'i' : ''}${name}Value`](...args, rootArgument(sides, root));
      const atRoot = (value) => (me === root ? value : undefined);
      const atMembers = (value) => (peers.includes(root) ? value : undefined);
      assert.deepEqual(await call('bcast', atRoot(valueOf(root))), atRoot(valueOf(root)) ?? atMembers(valueOf(root)));
      assert.deepEqual(await call('gather', valueOf(me)), atRoot(peers.map(valueOf)));
      assert.deepEqual(await call('scatter', atRoot(peers.map(valueOf))), atMembers(valueOf(me)));
      assert.equal(await call('reduce', me + 0.5, Op.MAX), atRoot(Math.max(...peers) + 0.5));
      assert.equal(await call('reduce', `${me}`, (a, b) => a + b), atRoot(peers.join('')));
    }
  },

  async 'the Value reductions take numbers, bigints, booleans, arrays and functions'(comm, mpi) {
    const { me, peers } = sidesOf(comm, mpi);
    const join = (a, b) => [...a, ...b];
    const kinds = [
      [(rank) => rank + 0.25, Op.SUM, (a, b) => a + b],
      [(rank) => 2n ** 58n + BigInt(rank), Op.SUM, (a, b) => a + b],
      [(rank) => 2 ** (40 + (rank % 12)), Op.BOR, (a, b) => Number(BigInt(a) | BigInt(b))],
      [(rank) => rank !== 2, Op.LAND, (a, b) => a && b],
      [(rank) => rank === 2, Op.MAX, (a, b) => a || b],
      [(rank) => Int16Array.of(rank, -rank), Op.MIN, (a, b) => a.map((n, i) => Math.min(n, b[i]))],
      [(rank) => [rank], join, join],
    ];
    const scans = comm.isInter ? {} : { scan: comm.rank + 1, exscan: comm.rank };
    for (const [name, ranks] of Object.entries({ allreduce: peers.length, ...scans })) {
      for (const [valueOf, op, combine] of kinds) {
        const expected = ranks === 0 ? undefined : peers.slice(0, ranks).map(valueOf).reduce(combine);
        const own = valueOf(me);
        assert.deepEqual(comm[`${name}Value`](own, op), expected);
        assert.deepEqual(await comm[`i${name}Value`](own, op), expected);
        assert.deepEqual(own, valueOf(me));
      }
    }
  },

  'random calls give the serial answer'(comm, mpi, { seed = 2026 } = {}) {
    const description = fc.record({
      operation: fc.constantFrom(...operationsOn(comm)),
      root: fc.constantFrom(...rootsOf(comm, mpi)),
      length: fc.oneof(fc.nat(9), fc.nat(200), fc.nat(3000)),
      seed: fc.nat(1000),
      inPlace: fc.boolean(),
      ordered: fc.boolean(),
    });
    const batch = fc.tuple(fc.array(description, { minLength: 1, maxLength: 5 }), fc.constantFrom(...FORMS));
    for (const [calls, form] of fc.sample(batch, { seed: seed + rootsOf(comm, mpi).length, numRuns: 15 })) {
      if (form === 'nonblocking') checkTogether(comm, mpi, calls);
      else for (const call of calls) checkCall(comm, mpi, call, form);
    }
  },
};

/** The cases, each run on every communicator that `derive` yields. */
export function onEach(derive, cases) {
  const wrap = (run) => async (comm, mpi, data) => {
    for (const derived of derive(comm)) {
      await run(derived, mpi, data);
      derived.free();
    }
  };
  return Object.fromEntries(Object.entries(cases).map(([name, run]) => [name, wrap(run)]));
}
