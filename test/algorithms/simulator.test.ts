import { collectiveAlgorithms, defineAlgorithm, simulate } from 'tsmpi';
import { builtIn } from './support.js';

const mine = (operation, run) => defineAlgorithm({ operation, name: 'mine', description: 'A test', run });

/** An allreduce on two ranks, with a slip. */
const swap = (body) =>
  mine('allreduce', function* (team, { send, recv, reduction }) {
    yield* body({ team, send, recv, reduction, other: 1 - team.rank, theirs: team.scratch(send.bytes) });
  });

function* exchange({ team, send, recv, other, theirs }) {
  recv.copyFrom(send);
  team.send(send, other);
  team.recv(theirs, other);
  yield;
}

describe('a broken algorithm is caught', () => {
  const check = (plugin, options) => () => simulate(plugin, { ranks: 2, bytes: 64, check: true, ...options });

  test('but not a sound one', () => {
    const sound = swap(function* (parts) {
      const { team, send, recv, theirs, reduction } = parts;
      yield* exchange(parts);
      if (team.rank === 1) return reduction.apply(theirs, recv);
      reduction.apply(send, theirs);
      recv.copyFrom(theirs);
    });
    expect(check(sound, { commutative: false })().messages).toBe(2);
  });

  test('when it relies on a send being buffered', () => {
    const headToHead = swap(function* ({ team, send, other, theirs }) {
      team.send(send, other);
      yield;
      team.recv(theirs, other);
    });
    expect(check(headToHead, { check: false })).toThrow(/deadlocks on 2 of 2 ranks: rank 1 waits to send to 0/);
  });

  test('when it puts operands, or only their rounding, out of order', () => {
    const careless = swap(function* (parts) {
      yield* exchange(parts);
      parts.reduction.apply(parts.theirs, parts.recv);
    });
    expect(check(careless, { commutative: false })).toThrow(/rank 0 is wrong at byte \d of the result\./);
    expect(check(careless)).toThrow(/rank 1 is wrong .* rounded as rank 0's is/);
  });

  test('when it overwrites its input', () => {
    const clobbering = swap(function* (parts) {
      yield* exchange(parts);
      parts.reduction.apply(parts.theirs, parts.send);
    });
    expect(check(clobbering)).toThrow(/send buffer, which must not change/);
  });

  test('when it reuses a buffer in flight', () => {
    const hasty = mine('scatter', function* (team, { send, recv }) {
      if (team.rank > 0) return team.recv(recv, 0);
      const staging = team.scratch(recv.bytes);
      for (let to = 1; to < team.size; to++) {
        staging.copyFrom(send.slice(to * recv.bytes, recv.bytes));
        team.send(staging, to);
      }
      recv.copyFrom(send);
      yield;
    });
    expect(check(hasty, { ranks: 3 })).toThrow(/rank 1 is wrong at byte 0 of the data from rank 0/);
  });

  test('when it depends on the order of arrivals, under some seeds', () => {
    const racy = mine('gather', function* (team, { send, recv }) {
      if (team.rank > 0) return team.send(send, 0);
      const first = team.scratch(send.bytes);
      team.recv(first, 1);
      team.recv(recv.slice(2 * send.bytes, send.bytes), 2);
      yield 1;
      recv.slice(send.bytes, send.bytes).copyFrom(first);
      recv.copyFrom(send);
    });
    const passes = (seed) => {
      try {
        return check(racy, { ranks: 3, seed })().messages === 2;
      } catch {
        return false;
      }
    };
    const seeds = Array.from({ length: 20 }, (_, seed) => seed);
    expect(new Set(seeds.map(passes))).toEqual(new Set([true, false]));
    expect(seeds.map(passes)).toEqual(seeds.map(passes));
  });

  test('when a barrier lets a rank out early', () => {
    const neighbourly = mine('barrier', function* (team) {
      team.send(team.scratch(0), (team.rank + 1) % 3);
      team.recv(team.scratch(0), (team.rank + 2) % 3);
      yield;
    });
    expect(check(neighbourly, { ranks: 3 })).toThrow(/rank 0 can leave before rank 1 has entered/);
  });

  test.each([
    [(team, data) => team.rank === 0 && team.send(data, 1), /rank 0 sends 64 bytes that rank 1 never receives/],
    [(team, data) => team.rank === 1 && team.recv(data, 0), /deadlocks.*rank 1 waits to receive from 0/],
    [(team, data) => (team.rank ? team.recv(data.slice(0, 8), 0) : team.send(data, 1)), /TRUNCATE.*expects 8/],
    [(team, data) => team.send(data, 2), /MPI_ERR_RANK.*sends to rank 2/],
    [(_, data) => data.slice(60, 8), /takes 8 bytes from position 60 of a buffer of 64/],
    [() => {}, /rank 1 is wrong/],
  ])('when it does %p', (slip, message) => {
    const broken = mine('bcast', function* (team, { data }) {
      slip(team, data);
      yield;
    });
    expect(check(broken)).toThrow(message);
  });
});

describe('the model', () => {
  const machine = { latency: 100, overhead: 10, gap: 1, bandwidth: 2, eagerLimit: 1000 };
  const timeOf = (name, options) => simulate(builtIn(name), { ranks: 2, machine, ...options }).microseconds;

  test('takes 2o + L + nG for a message, and a round trip more above the eager limit', () => {
    expect(timeOf('bcast.binomial', { bytes: 1000 })).toBe(20 + 100 + 500);
    expect(timeOf('bcast.binomial', { bytes: 1002 })).toBe(20 + 300 + 501);
  });

  test('uses the parameters of a node within it', () => {
    const oneNode = { ...machine, ranksPerNode: 2, nodeLatency: 5, nodeBandwidth: 100 };
    expect(timeOf('bcast.binomial', { bytes: 1000, machine: oneNode })).toBe(20 + 5 + 10);
  });

  test("queues messages at a node's one port", () => {
    expect(timeOf('gather.linear', { ranks: 4, bytes: 1000 })).toBe(20 + 100 + 3 * 500 + 2);
  });

  test("moves Bruck's advantage to pairwise as blocks grow", () => {
    const ratioAt = (bytes) => {
      const call = { ranks: 96, bytes, machine: 'gemini' };
      return timeOf('alltoall.bruck', call) / timeOf('alltoall.pairwise', call);
    };
    expect(ratioAt(8)).toBeLessThan(1);
    expect(ratioAt(4096)).toBeGreaterThan(1);
  });

  test('runs an allreduce of 1 GiB on 16,384 ranks', () => {
    const { messages, bytesSent } = simulate(builtIn('allreduce.reduceBcast'), { ranks: 16384, bytes: 2 ** 30 });
    expect([messages, bytesSent]).toEqual([2 * 16383, 2 * 16383 * 2 ** 30]);
  });
});

test.each([
  ['allreduce.ring', { ranks: 16384 }, /NO_MEM.*about 537 million messages/],
  ['allreduce.ring', { ranks: 4, bytes: 2 ** 40, check: true }, /NO_MEM.*512 MiB of real data/],
  ['alltoallv.pairwise', { ranks: 5000 }, /NO_MEM.*at most 4096 ranks/],
  ['allreduce.ring', { ranks: 4, commutative: false }, /needs a commutative operator/],
  ['allgather.recursiveDoubling', { ranks: 6 }, /needs a power of two/],
  ['allreduce.ring', { ranks: 4, bytes: 12 }, /bytes is 12. Give a multiple of 8/],
  ['bcast.binomial', { ranks: 0 }, /number of ranks is 0/],
  ['bcast.binomial', { ranks: 4, root: 4 }, /root is 4/],
  ['bcast.binomial', { ranks: 4, size: 4 }, /no option "size"/],
  ['bcast.binomial', { ranks: 4, machine: 'cray' }, /no preset machine "cray"/],
  ['bcast.binomial', { ranks: 4, machine: { latency: 1 } }, /lacks a latency or a bandwidth/],
  ['bcast.binomial', { ranks: 4, machine: { base: 't3d', gap: -1 } }, /gap is -1/],
  ['alltoallv.windowed', { ranks: 4, settings: { sendWindow: 0 } }, /sendWindow to 0/],
])('%s refuses %j', (name, options, message) => {
  expect(() => simulate(builtIn(name), options)).toThrow(message);
});

test('refuses what is no algorithm by messages', () => {
  const shared = collectiveAlgorithms().find(({ name }) => /^barrier\.(shared|counter)/.test(name));
  expect(() => simulate(shared, { ranks: 2 })).toThrow(/sends no messages/);
  expect(() => simulate('ring', { ranks: 2 })).toThrow(/no collective algorithm/);
});
