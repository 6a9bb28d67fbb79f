import assert from 'node:assert/strict';
import { ANY_SOURCE, Communicator, IN_PLACE, Intercommunicator, Keyval, Op, PROC_NULL, ROOT, waitAll } from 'tsmpi';
import { checkCall, sidesOf } from '../../testing/cases/collective-model.js';
import { range } from '../../testing/cases/helpers.js';
import { collectiveCases, onEach } from '../conformance/collectives.js';
import { suite, throwsMpi } from '../support/suite.js';

const SIDES = [
  [4, 0, 2],
  [3, 1],
];

/** Joins two lists of ranks. The last of each leads, and only it is given the peer. */
function join(comm, sides = SIDES) {
  const side = sides.findIndex((ranks) => ranks.includes(comm.rank));
  const [ours, theirs] = [sides[side], sides[1 - side]];
  const local = comm.split(side, ours.indexOf(comm.rank));
  const inter = local.createIntercomm(ours.length - 1, comm.rank === ours.at(-1) ? comm : null, theirs.at(-1), 9);
  local.free();
  return { inter, side, ours, theirs };
}

function* unevenSides(comm) {
  yield join(comm).inter;
  yield join(comm, [[2], [0, 1, 4, 3]]).inter;
}

const ints = (length) => new Int32Array(length);

export default suite({
  ...onEach(unevenSides, collectiveCases),

  'each side knows itself and the other'(comm, mpi) {
    const { inter, ours, theirs } = join(comm);
    assert.ok(inter instanceof Intercommunicator && inter.isInter && !(inter instanceof Communicator) && !comm.isInter);
    assert.deepEqual([inter.rank, inter.size, inter.remoteSize], [ours.indexOf(comm.rank), ours.length, theirs.length]);
    assert.deepEqual(sidesOf(inter, mpi), { me: comm.rank, locals: ours, peers: theirs });
  },

  'sources and destinations are ranks of the other side'(comm) {
    const { inter, theirs } = join(comm);
    const others = range(inter.remoteSize);
    const own = Int32Array.of(comm.rank);
    const got = ints(1);
    const receivers = [
      (tag) => inter.recv(got, ANY_SOURCE, tag),
      (tag) => inter.irecv(got, inter.probe(ANY_SOURCE, tag).source, tag).wait(),
      (tag) => inter.mprobe(ANY_SOURCE, tag).recv(got),
      (tag) => inter.recvInit(got, ANY_SOURCE, tag).start().wait(),
    ];
    for (const [tag, send] of ['isend', 'issend', 'ibsend', 'sendInit'].entries()) {
      const sends = others.map((to) => inter[send](own, to, tag)).map((request) => request.start?.() ?? request);
      const sources = others.map(() => {
        const { source } = receivers[tag](tag);
        assert.equal(got[0], theirs[source]);
        return source;
      });
      assert.deepEqual(sources.sort(), others);
      waitAll(sends);
    }
    const partner = inter.rank < inter.remoteSize ? inter.rank : PROC_NULL;
    assert.equal(inter.sendrecvReplace(own, partner, 7, partner, 7).source, partner);
    assert.equal(own[0], theirs[partner] ?? comm.rank);
    inter.sendValue({ from: comm.rank }, partner, 8);
    assert.equal(inter.recvValue(partner, 8)?.from, theirs[partner]);
    throwsMpi(() => inter.send(own, inter.remoteSize), 'MPI_ERR_RANK');
  },

  'the leaders meet unseen by a receive on the peer'(comm) {
    const wildcard = comm.irecv(ints(100));
    join(comm).inter.barrier();
    wildcard.cancel();
    assert.ok(wildcard.wait().cancelled);
  },

  'the sides may have numbered their contexts differently'(comm, mpi) {
    const held = range(3 * comm.rank).map(() => mpi.self.dup());
    checkCall(join(comm).inter.dup(), mpi, { operation: 'alltoall' });
    for (const one of held) one.free();
  },

  'an intercommunicator serves as the peer'(comm, mpi) {
    const { inter, theirs } = join(comm);
    if (inter.rank >= inter.remoteSize) return;
    const pair = mpi.self.createIntercomm(0, inter, inter.rank);
    assert.equal(pair.allreduceValue(comm.rank), theirs[inter.rank]);
  },

  'merge puts the high side last'(comm) {
    const { inter, side } = join(comm);
    const order = (high) => inter.merge(high).allgatherValue(comm.rank);
    assert.deepEqual(order(side === 1), [...SIDES[0], ...SIDES[1]]);
    assert.deepEqual(order(side === 0), [...SIDES[1], ...SIDES[0]]);
    for (const tie of [true, false]) assert.deepEqual(order(tie), [...SIDES[1], ...SIDES[0]]);
  },

  async 'a duplicate has the same sides, copied attributes and messages of its own'(comm) {
    const { inter, theirs } = join(comm);
    const key = Keyval.create({ copy: (n) => n + 1 });
    inter.setAttr(key, 1);
    for (const copy of [inter.dup(), await inter.idup()]) {
      assert.deepEqual([copy.compare(inter), copy.getAttr(key), copy.isInter], ['congruent', 2, true]);
      for (const each of [inter, copy]) each.sendValue(each === copy, 0);
      for (const from of inter.rank === 0 ? range(theirs.length) : []) {
        assert.deepEqual([copy.recvValue(from), inter.recvValue(from)], [true, false]);
      }
      copy.free();
      throwsMpi(() => copy.barrier(), 'MPI_ERR_COMM');
    }
  },

  'compare looks at both sides'(comm) {
    const { inter, side } = join(comm);
    assert.equal(inter.compare(inter), 'ident');
    assert.equal(inter.compare(join(comm, [SIDES[0], [1, 3]]).inter), 'similar');
    assert.equal(
      inter.compare(
        join(comm, [
          [4, 0],
          [2, 3, 1],
        ]).inter,
      ),
      'unequal',
    );
    const local = comm.split(side, inter.rank);
    assert.deepEqual([inter.compare(local), local.compare(inter)], ['unequal', 'unequal']);
  },

  'split pairs the colours that both sides have'(comm) {
    const { inter } = join(comm);
    const part = inter.split([5, 5, 6, undefined, 5][comm.rank], comm.rank);
    assert.deepEqual(part?.allgatherValue(comm.rank), [[1], [0, 4], undefined, undefined, [1]][comm.rank]);
  },

  'create joins a subgroup of each side'(comm) {
    const { inter, side } = join(comm);
    const part = inter.create(inter.group.incl(side === 0 ? [2, 0] : [1]));
    assert.deepEqual(part?.allgatherValue(comm.rank), [undefined, [2, 4], [1], undefined, [1]][comm.rank]);
    assert.equal(inter.create(inter.group.incl(side === 0 ? [0] : [])), undefined);
    throwsMpi(() => inter.create(inter.remoteGroup), 'MPI_ERR_GROUP');
  },

  'the two sides of an allgather or alltoall may send different amounts'(comm) {
    const { inter, side, theirs } = join(comm);
    const [sent, received] = side === 0 ? [2, 0] : [0, 2];
    const expected = theirs.flatMap((rank) => range(received).fill(rank));
    for (const [name, blocks] of [
      ['allgather', 1],
      ['alltoall', inter.remoteSize],
    ]) {
      const got = ints(received * inter.remoteSize);
      inter[name](ints(sent * blocks).fill(comm.rank), got);
      assert.deepEqual([...got], expected);
    }
  },

  'scans, IN_PLACE and ordinary roots are refused'(comm, mpi) {
    const { inter } = join(comm);
    const all = ints(inter.size * inter.remoteSize);
    const varying = { data: all, counts: range(inter.remoteSize).fill(1) };
    for (const name of ['scan', 'iscan', 'exscanInit']) throwsMpi(() => inter[name](ints(1), ints(1)), 'MPI_ERR_COMM');
    throwsMpi(() => inter.exscanValue(1), 'MPI_ERR_COMM', /no scans/);
    for (const call of [
      ...['allgather', 'alltoall', 'allreduce', 'reduceScatterBlock'].map((name) => () => inter[name](IN_PLACE, all)),
      ...['allgatherv', 'alltoallv'].map((name) => () => inter[name](IN_PLACE, varying)),
      () => inter.gather(IN_PLACE, all, ROOT),
      () => inter.scatterv(varying, IN_PLACE, ROOT),
      () => inter.reduce(IN_PLACE, all, Op.SUM, ROOT),
      () => inter.allreduce(all, all),
    ]) {
      throwsMpi(call, 'MPI_ERR_BUFFER', /no IN_PLACE/);
    }
    throwsMpi(() => inter.bcast(all, inter.remoteSize), 'MPI_ERR_ROOT', /Give ROOT on the root/);
    checkCall(inter, mpi, { operation: 'allreduce' });
  },

  'sides that disagree on a count are told so'(comm) {
    const { inter, side } = join(comm);
    const reduce = () => inter.allreduce(ints(1 + side), ints(1 + side));
    if (inter.rank > 0) reduce();
    else throwsMpi(reduce, side === 0 ? 'MPI_ERR_TRUNCATE' : 'MPI_ERR_COUNT', /Rank 0 sent/);
    inter.barrier();
  },

  "a leader's bad arguments fail the whole group"(comm) {
    throwsMpi(() => comm.createIntercomm(comm.size, comm, 0), 'MPI_ERR_RANK', /local leader/);
    for (const [args, code, message] of [
      [[null, 0], 'MPI_ERR_COMM', /peer is null/],
      [[comm, comm.size], 'MPI_ERR_RANK', /remote leader is 5/],
      [[comm, 3], 'MPI_ERR_RANK', /in the local group/],
      [[comm, 3, -1], 'MPI_ERR_TAG', /tag is -1/],
    ]) {
      const expected = comm.rank === 1 ? [code, message] : ['MPI_ERR_COMM', /The leader, rank 1/];
      throwsMpi(() => comm.createIntercomm(1, ...args), ...expected);
    }
  },
});
