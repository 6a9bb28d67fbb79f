// Sending and receiving, on three ranks or more.
import assert from 'node:assert/strict';
import { ANY_SOURCE, ANY_TAG, Datatype, PROC_NULL, TAG_UB, UNDEFINED, waitAll, type Communicator } from 'tsmpi';
import type { RankCases } from '../rank-suite.js';
import { pattern, pause, sameBytes, throwsMpi } from './helpers.js';

/** On both sides of every threshold that a device has by default. */
const SIZES = [0, 1, 7, 40, 41, 217, 513, 985, 1025, 4097, 8192, 8193, 16385, 65536, 128001, 131072, 600001];

export const neighbours = ({ rank, size }: Communicator): { right: number; left: number } => ({
  right: (rank + 1) % size,
  left: (rank + size - 1) % size,
});

const MODES = ['send', 'ssend', 'bsend', 'rsend'] as const;
type Mode = (typeof MODES)[number];

function sendsEverySize(mode: Mode | `i${Mode}`, posted: boolean): RankCases[string] {
  return (comm) => {
    const { right, left } = neighbours(comm);
    for (const bytes of SIZES) {
      const got = new Uint8Array(bytes + 3);
      const early = posted ? comm.irecv(got, left, 5) : undefined;
      if (posted) comm.barrier();
      const send = comm[mode](pattern(bytes, comm.rank), right, 5);
      if (!posted) comm.probe(left, 5);
      const status = (early ?? comm.irecv(got, left, 5)).wait();
      send?.wait();
      assert.deepEqual(status, { source: left, tag: 5, count: bytes, bytes });
      sameBytes(got.subarray(0, bytes), pattern(bytes, left));
      assert.deepEqual([...got.subarray(bytes)], [0, 0, 0]);
    }
  };
}

export const messageCases: RankCases = {
  ...Object.fromEntries([
    ...[...MODES, ...MODES.map((mode) => `i${mode}` as const)].map((mode) => [
      `${mode} carries every size to a posted receive`,
      sendsEverySize(mode, true),
    ]),
    ...(['bsend', 'isend', 'issend'] as const).map((mode) => [
      `${mode} carries every size ahead of its receive`,
      sendsEverySize(mode, false),
    ]),
  ]),

  'every array class arrives bit for bit, at any alignment'(comm) {
    const { right, left } = neighbours(comm);
    const classes = [Int8Array, Uint8ClampedArray, Int16Array, Uint32Array, Float32Array, Float64Array, BigInt64Array];
    // Signalling NaNs of both widths, which a copy by value would change.
    const nans = Uint8Array.from([1, 0, 0x80, 0x7f, 1, 0, 0xf0, 0x7f]);
    for (const Class of classes) {
      for (const bytes of [8, 64, 4096]) {
        const source = pattern(bytes, 3);
        source.set(nans);
        const got = new Class(bytes / Class.BYTES_PER_ELEMENT);
        assert.equal(comm.sendrecv(new Class(source.buffer as never), right, 0, got, left, 0).count, got.length);
        sameBytes(got, source, Class.name);
      }
    }
    for (const bytes of [3, 1001, 200_001]) {
      const got = new Uint8Array(bytes + 5);
      comm.sendrecv(pattern(bytes + 1).subarray(1), right, 0, got.subarray(5), left, 0);
      sameBytes(got.subarray(5), pattern(bytes + 1).subarray(1));
    }
  },

  'mpi.alloc memory works on either side, in more buffers than a peer remembers'(comm, mpi) {
    const { right, left } = neighbours(comm);
    const sources = Array.from({ length: 11 }, () => mpi.alloc(Uint8Array, 300_008));
    for (let round = 0; round < 2; round++) {
      const sends = sources.map((source, i) => {
        source.set(pattern(300_000, i + round), 8);
        return comm.isend(source.subarray(8), right, i);
      });
      for (let i = sources.length - 1; i >= 0; i--) {
        const got = i % 2 ? mpi.alloc(Uint8Array, 300_000) : new Uint8Array(300_000);
        comm.recv(got, left, i);
        sameBytes(got, pattern(300_000, i + round));
      }
      waitAll(sends);
    }
  },

  'the two sides may use different layouts'(comm, mpi) {
    const { right, left } = neighbours(comm);
    for (const count of [3, 600, 50_000]) {
      for (const make of [(n: number) => new Int32Array(n), (n: number) => mpi.alloc(Int32Array, n)]) {
        const source = make(count * 5).map((_, i) => i);
        const target = make(count * 4).fill(-1);
        const send = { data: source, type: Datatype.vector(count, 3, 5, Datatype.INT32), count: 1 };
        const recv = { data: target, type: Datatype.resized(Datatype.contiguous(3, Datatype.INT32), 0, 16), offset: 4 };
        assert.equal(comm.sendrecv(send, right, 0, recv, left, 0).count, count);
        sameBytes(
          target,
          Int32Array.from(target, (_, i) => (i % 4 === 0 ? -1 : Math.floor(i / 4) * 5 + (i % 4) - 1)),
        );
      }
    }
  },

  'a status counts whole items, and none of an empty type'(comm) {
    const { right, left } = neighbours(comm);
    assert.equal(comm.sendrecv(new Uint8Array(6), right, 0, new Int32Array(2), left, 0).count, UNDEFINED);
    const empty = { data: new Uint8Array(4), type: Datatype.contiguous(0, Datatype.INT32), count: 5 };
    assert.deepEqual(comm.sendrecv(empty, right, TAG_UB, empty, left), {
      source: left,
      tag: TAG_UB,
      count: 0,
      bytes: 0,
    });
  },

  'a message that is too long is an error, spills nowhere and spoils no other'(comm, mpi) {
    const { right, left } = neighbours(comm);
    for (const source of [pattern(20), pattern(5000), pattern(700_000), mpi.alloc(Uint8Array, 700_000).fill(9)]) {
      for (const posted of [true, false]) {
        const room = new Uint8Array(source.length);
        const early = posted && comm.irecv(room.subarray(0, source.length / 2), left);
        comm.barrier();
        const send = comm.isend(source, right); // tsmpi-ignore truncation
        if (!posted) comm.probe(left);
        const receive = early || comm.irecv(room.subarray(0, source.length / 2), left);
        throwsMpi(
          () => receive.wait(),
          'MPI_ERR_TRUNCATE',
          new RegExp(`irecv on rank ${comm.rank}.*${source.length} bytes`),
        );
        assert.ok(room.subarray(source.length / 2).every((byte) => byte === 0));
        send.wait();
      }
    }
    assert.equal(comm.sendrecv(Int32Array.of(1), right, 3, new Int32Array(1), left).tag, 3);
  },

  'a synchronous send waits for its receive'(comm) {
    for (const bytes of [0, 8, 2000, 200_000]) {
      const send = comm.rank === 0 ? comm.issend(pattern(bytes), 1) : undefined;
      if (comm.rank === 1) comm.probe(0);
      comm.barrier();
      assert.equal(send?.test() ?? false, false);
      comm.barrier();
      if (comm.rank === 1) comm.recv(new Uint8Array(bytes), 0);
      send?.wait();
    }
  },

  'a buffered send copies its data, within the attached room'(comm, mpi) {
    if (comm.rank === 0) {
      mpi.bufferAttach(1_500_000);
      const data = pattern(1_000_000);
      comm.bsend(data, 1);
      data.fill(0);
      throwsMpi(() => comm.bsend(pattern(1_500_001), 1), 'MPI_ERR_BUFFER', /bufferAttach/);
    }
    comm.barrier();
    if (comm.rank === 0) assert.equal(mpi.bufferDetach(), 1_500_000);
    if (comm.rank !== 1) return;
    const got = new Uint8Array(1_000_000);
    comm.recv(got, 0);
    sameBytes(got, pattern(1_000_000));
  },

  'messages from one rank keep their order across sizes and wildcards'(comm) {
    const sizes = [4, 300_000, 4, 9000, 4, 4, 70_000, 4];
    if (comm.rank > 0)
      return void waitAll(sizes.map((bytes, i) => comm.isend(new Uint8Array(bytes).fill(i), 0, i % 3)));
    const next = new Array(comm.size).fill(0);
    const got = new Uint8Array(300_000);
    for (let left = sizes.length * (comm.size - 1); left > 0; left--) {
      const { source, tag, bytes } = comm.recv(got, ANY_SOURCE, ANY_TAG);
      const i = next[source]++;
      assert.deepEqual([tag, bytes, got[0], got[bytes - 1]], [i % 3, sizes[i], i, i]);
    }
  },

  'the earliest posted receive wins, wildcard or not'(comm) {
    for (let sender = 0; sender < comm.size; sender++) {
      const patterns = [
        [ANY_SOURCE, 1],
        [sender, ANY_TAG],
        [sender, 1],
        [ANY_SOURCE, ANY_TAG],
        [sender, 1],
      ];
      const got = patterns.map(() => new Int32Array(1));
      const receives = comm.rank === 0 ? patterns.map(([source, tag], i) => comm.irecv(got[i], source, tag)) : [];
      comm.barrier();
      if (comm.rank === sender) for (let i = 0; i < 5; i++) comm.send(Int32Array.of(i), 0, 1);
      waitAll(receives);
      if (comm.rank === 0)
        assert.deepEqual(
          got.map(([value]) => value),
          [0, 1, 2, 3, 4],
        );
    }
  },

  'each wildcard receive gets exactly one of the messages that race for it'(comm) {
    const each = 200;
    const got = Array.from({ length: each * comm.size }, () => new Int32Array(1));
    const receives = comm.rank === 0 ? got.map((buffer) => comm.irecv(buffer)) : [];
    comm.barrier();
    for (let i = 0; i < each; i++) comm.send(Int32Array.of(i), 0);
    const next = new Array(comm.size).fill(0);
    waitAll(receives).forEach(({ source }, i) => assert.equal(got[i][0], next[source]++));
  },

  'a message stays in its communicator'(comm) {
    const { right, left } = neighbours(comm);
    const other = comm.dup();
    const sends = [other.isendValue('other', right), comm.isendValue('own', right)];
    assert.equal(comm.recvValue(), 'own');
    assert.equal(other.recvValue(left), 'other');
    waitAll(sends);
    other.free();
  },

  'ranks are those of the communicator'(comm) {
    const reversed = comm.split(0, -comm.rank);
    const { right, left } = neighbours(reversed);
    const got = new Int32Array(1);
    assert.equal(reversed.sendrecv(Int32Array.of(comm.rank), right, 0, got).source, left);
    assert.equal(got[0], comm.size - 1 - left);
    reversed.free();
  },

  'PROC_NULL moves nothing'(comm) {
    const nothing = { source: PROC_NULL, tag: ANY_TAG, count: 0, bytes: 0 };
    const data = Int32Array.of(7);
    for (const mode of MODES) comm[mode](data, PROC_NULL);
    assert.deepEqual(comm.recv(data, PROC_NULL), nothing);
    assert.deepEqual(comm.probe(PROC_NULL), nothing);
    assert.deepEqual(comm.mprobe(PROC_NULL).recv(data), nothing);
    assert.deepEqual(comm.sendrecvReplace(data, PROC_NULL, 0, PROC_NULL), nothing);
    assert.equal(comm.recvValue(PROC_NULL), undefined);
    assert.equal(data[0], 7);
  },

  'a rank can send to itself'(comm) {
    for (const bytes of [0, 8, 400_000]) {
      const got = new Uint8Array(bytes);
      const data = pattern(bytes, 1);
      comm.send(data, comm.rank, 2); // tsmpi-ignore needs-buffering
      data.fill(0);
      assert.equal(comm.recv(got).source, comm.rank);
      sameBytes(got, pattern(bytes, 1));
      const receive = comm.irecv(got);
      comm.ssend(pattern(bytes, 2), comm.rank);
      receive.wait();
      sameBytes(got, pattern(bytes, 2));
    }
    throwsMpi(() => comm.ssend(new Uint8Array(1), comm.rank), 'MPI_ERR_OTHER', /wait for ever/);
    assert.equal(comm.iprobe(), undefined);
  },

  'sendrecvReplace shifts a ring'(comm) {
    const { right, left } = neighbours(comm);
    for (const bytes of [8, 500_000]) {
      const data = pattern(bytes, comm.rank);
      comm.sendrecvReplace(data, right, 1, left, 1);
      sameBytes(data, pattern(bytes, left));
      assert.equal(comm.isendrecvReplace(data, left, 2, right, 2).wait().source, right);
      sameBytes(data, pattern(bytes, comm.rank));
    }
  },

  'probe describes a message and leaves it; mprobe takes it'(comm) {
    const { right, left } = neighbours(comm);
    assert.equal(comm.iprobe(), undefined);
    assert.equal(comm.improbe(), undefined);
    comm.barrier();
    const sends = [3, 100_000, 5].map((count) => comm.isend(new Float64Array(count).fill(count), right, 9));
    assert.deepEqual(comm.probe(ANY_SOURCE, ANY_TAG, Datatype.FLOAT64), { source: left, tag: 9, count: 3, bytes: 24 });
    const claimed = [comm.mprobe(left, 9), comm.mprobe()];
    assert.deepEqual(
      claimed.map(({ status }) => status.bytes),
      [24, 800_000],
    );
    const got = new Float64Array(100_000);
    assert.equal(comm.recv(got).count, 5);
    assert.deepEqual([claimed[1].irecv(got).wait().count, got[99_999]], [100_000, 100_000]);
    assert.deepEqual([claimed[0].recv(got).count, got[0]], [3, 3]);
    throwsMpi(() => claimed[0].recv(got), 'MPI_ERR_REQUEST');
    waitAll(sends);
  },

  'iprobe alone brings a message in'(comm) {
    if (comm.rank === 1) comm.sendValue('hello', 0);
    if (comm.rank !== 0) return;
    while (comm.iprobe(1) === undefined) pause(1);
    assert.equal(comm.improbe()?.recvValue(), 'hello');
  },

  'values of any size arrive in posted order'(comm) {
    const { right, left } = neighbours(comm);
    const values = [{ n: 1 }, new Float64Array(90_000).fill(2), 'x'.repeat(5000), undefined];
    const receives = values.slice(0, 2).map(() => comm.irecvValue(left));
    comm.barrier();
    const sends = values.map((value) => comm.isendValue(value, right));
    assert.deepEqual([...waitAll(receives), comm.recvValue(), comm.recvValue(left)], values);
    waitAll(sends);
  },
};
