import assert from 'node:assert/strict';
import { Keyval, PROC_NULL, UNDEFINED, waitAll } from 'tsmpi';
import { suite, throwsMpi } from '../support/suite.js';

const everyone = (group) => Array.from({ length: group.size }, (_, rank) => rank);
const inWorld = (group, comm) => group.translateRanks(everyone(group), comm.group);

// Five ranks on two nodes.
export default suite({
  'groups select, combine and compare'(comm) {
    const all = comm.group;
    const [a, b] = [all.incl([3, 1, 4]), all.excl([1, 2])];
    assert.deepEqual(inWorld(a, comm), [3, 1, 4]);
    assert.equal(a.rank, [UNDEFINED, 1, UNDEFINED, 0, 2][comm.rank]);
    assert.deepEqual(inWorld(a.union(b), comm), [3, 1, 4, 0]);
    assert.deepEqual(inWorld(b.intersection(a), comm), [3, 4]);
    assert.deepEqual(inWorld(a.difference(b), comm), [1]);
    assert.deepEqual(
      inWorld(
        all.rangeIncl([
          [4, 0, -3],
          [0, 3, 2],
        ]),
        comm,
      ),
      [4, 1, 0, 2],
    );
    assert.deepEqual(inWorld(all.rangeExcl([[0, 4, 2]]), comm), [1, 3]);
    assert.deepEqual(a.translateRanks([1, PROC_NULL, 2], b), [UNDEFINED, PROC_NULL, 2]);
    assert.deepEqual(
      [all.incl([3, 1, 4]), all.incl([1, 3, 4]), b].map((g) => a.compare(g)),
      ['ident', 'similar', 'unequal'],
    );
    assert.deepEqual([all.incl([]).size, all.incl([]).rank], [0, UNDEFINED]);
    throwsMpi(() => all.incl([1, 1]), 'MPI_ERR_RANK', /twice/);
    throwsMpi(() => all.excl([5]), 'MPI_ERR_RANK');
    throwsMpi(() => all.rangeIncl([[0, 3, 0]]), 'MPI_ERR_ARG', /stride/);
    throwsMpi(() => all.rangeIncl([[0, 1e15, 1]]), 'MPI_ERR_RANK');
    throwsMpi(() => all.union([0]), 'MPI_ERR_GROUP');
  },

  'split orders by key, then by rank, and leaves out the undefined'(comm) {
    const part = comm.split([7, 0, 7, undefined, 7][comm.rank], [1, 0, 1, 0, -5][comm.rank]);
    assert.deepEqual(part?.allgatherValue(comm.rank), [[4, 0, 2], [1], [4, 0, 2], undefined, [4, 0, 2]][comm.rank]);
    part?.free();
    throwsMpi(() => comm.split(-1), 'MPI_ERR_ARG');
  },

  'splitByNode follows the placement'(comm, mpi) {
    using node = comm.splitByNode();
    assert.deepEqual([mpi.node, node.allgatherValue(comm.rank)], comm.rank < 3 ? [0, [0, 1, 2]] : [1, [3, 4]]);
  },

  'create takes disjoint groups, and createGroup needs only the members'(comm) {
    const own = comm.group.incl([[2, 0], [3, 1], [2, 0], [3, 1], []][comm.rank]);
    assert.deepEqual(comm.create(own)?.allgatherValue(comm.rank), comm.rank === 4 ? undefined : inWorld(own, comm));
    if (comm.rank % 2 === 0) {
      using evens = comm.createGroup(comm.group.incl([4, 2, 0]), 9);
      assert.deepEqual(evens.allgatherValue(comm.rank), [4, 2, 0]);
      throwsMpi(() => evens.create(comm.group), 'MPI_ERR_GROUP');
    }
  },

  'compare tells the four cases apart'(comm, mpi) {
    const others = [comm, mpi.world, comm.split(0, -comm.rank), mpi.self];
    assert.deepEqual(
      others.map((other) => comm.compare(other)),
      ['ident', 'congruent', 'similar', 'unequal'],
    );
  },

  'overlapping creations all finish, with contexts of their own'(comm, mpi) {
    const parents = [comm, comm.dup()];
    // Ranks start on different parents first, and rank 1 has used up other context numbers.
    if (comm.rank === 1) mpi.self.dup();
    const started = [[], []];
    for (const which of comm.rank % 2 ? [0, 1] : [1, 0])
      for (let i = 0; i < 10; i++) started[which].push(parents[which].idup());
    const copies = waitAll(started.flat());
    const sends = copies.map((copy, i) => copy.isendValue(i, (comm.rank + 1) % comm.size));
    for (let i = copies.length - 1; i >= 0; i--) assert.equal(copies[i].recvValue(), i);
    waitAll(sends);
  },

  'running out of contexts is an error on every rank, and freeing cures it'(comm, mpi) {
    const held = [];
    if (comm.rank === 3)
      throwsMpi(
        () => {
          for (;;) held.push(mpi.self.dup());
        },
        'MPI_ERR_OTHER',
        /4096/,
      );
    throwsMpi(() => comm.dup(), 'MPI_ERR_OTHER', /Rank 3 already holds 4096/);
    for (const one of held) one.free();
    if (comm.rank === 3) for (let i = 0; i < 5000; i++) mpi.self.dup().free();
    assert.equal(comm.dup().allreduceValue(1), 5);
  },

  'a freed communicator refuses calls, but its pending receive finishes'(comm, mpi) {
    const old = comm.dup();
    const receive = comm.rank === 0 ? old.irecvValue() : undefined;
    if (comm.rank === 0) old.free();
    const fresh = comm.dup();
    if (comm.rank === 1) {
      fresh.sendValue('fresh', 0);
      old.sendValue('old', 0);
    }
    if (comm.rank !== 0) return;
    assert.deepEqual([fresh.recvValue(), receive.wait()], ['fresh', 'old']);
    for (const call of [() => old.send(new Uint8Array(1), 1), () => old.barrier(), () => old.dup(), () => old.free()]) {
      throwsMpi(call, 'MPI_ERR_COMM', /freed/);
    }
    throwsMpi(() => mpi.world.free(), 'MPI_ERR_COMM', /world/);
  },

  'attributes are copied and deleted by their handlers'(comm) {
    const deleted = [];
    const counted = Keyval.create({ copy: (n) => n + 1, delete: (n) => deleted.push(n) });
    const local = Keyval.create();
    const parent = comm.dup();
    parent.setAttr(counted, 1);
    parent.setAttr(local, 'stays');
    const pending = parent.idup();
    parent.setAttr(counted, 10);
    const child = pending.wait();
    assert.deepEqual([child.getAttr(counted), child.getAttr(local), parent.getAttr(local)], [2, undefined, 'stays']);
    child.free();
    parent.deleteAttr(counted);
    assert.deepEqual(deleted, [1, 2, 10]);
    throwsMpi(() => parent.getAttr('counted'), 'MPI_ERR_KEYVAL');
  },

  'names and hints stay with one communicator'(comm, mpi) {
    assert.deepEqual([mpi.world.name, mpi.self.name, comm.name], ['world', 'self', '']);
    using hinted = comm.dup({ depth: 3 });
    hinted.setInfo({ fast: true });
    hinted.getInfo().depth = 'changed';
    assert.deepEqual([hinted.getInfo(), hinted.dup().getInfo()], [{ depth: '3', fast: 'true' }, {}]);
    throwsMpi(() => hinted.setInfo({ bad: {} }), 'MPI_ERR_INFO', /bad/);
  },
});
