// What has gone wrong in other libraries, and faults of the file system, on 4 ranks with the plugin faulty.ts.
import assert from 'node:assert/strict';
import { existsSync, linkSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { relative } from 'node:path';
import { Datatype, MpiFile } from 'tsmpi';
import { eventsOf, pattern, pause, sameBytes, suite, throwsMpi } from '../support/suite.js';
import { failing, withFaults } from './faulty.js';
import { contentsOf, interleaved, NEW, setContents, withPath } from './support.js';

const { BYTE, INT32 } = Datatype;
const ROUNDS = { cb_buffer_size: 1000 };
const filled = (bytes, value) => new Uint8Array(bytes).fill(value);
const fileEvents = (mpi, body) => eventsOf(mpi, body).filter(({ type }) => type === 'file');
const onRank = (comm, rank, changes, body) => withFaults(comm.rank === rank ? changes : {}, body);

function openDealt(comm, path, block, hints = {}) {
  const file = MpiFile.open(comm, path, { ...NEW, hints });
  file.setView(0, BYTE, interleaved(comm, block));
  return file;
}

export default suite({
  'every kind of read reports the end of the file, and leaves the rest of the buffer': withPath((comm, path) => {
    const expected = pattern(200_025).filter((_, i) => Math.floor((i % 40) / 10) === comm.rank);
    for (const hints of [{}, { romio_ds_read: 'disable' }]) {
      using file = openDealt(comm, path, 10, hints);
      for (const read of ['readAt', 'readAtAll', 'ireadAt', 'ireadAtAll']) {
        for (const offset of [0, 60_000]) {
          const back = filled(60_000, 255);
          const outcome = file[read](offset, back);
          const got = expected.subarray(offset);
          assert.equal((outcome.wait?.() ?? outcome).count, got.length, read);
          sameBytes(back, Buffer.concat([got, filled(60_000 - got.length, 255)]), read);
        }
      }
    }
  }, pattern(200_025)),

  'ranks with no data or an empty view take part': withPath((comm, path) => {
    using file = MpiFile.open(comm, path, { ...NEW, hints: { cb_buffer_size: 3 } });
    const filetype = comm.rank === 3 ? Datatype.contiguous(0, BYTE) : Datatype.resized(BYTE, 0, 2);
    file.setView(comm.rank, BYTE, filetype);
    const count = comm.rank < 2 ? 5 : 0;
    assert.equal(file.writeAll(filled(count, comm.rank + 1)).count, count);
    assert.equal(file.writeAll(new Uint8Array(0)).count, 0);
    assert.deepEqual([...contentsOf(comm, path)], [1, 2, 1, 2, 1, 2, 1, 2, 1, 2]);
    assert.equal(file.readAtAll(0, new Uint8Array(5)).count, [5, 5, 4, 0][comm.rank]);
  }),

  "one rank's failure reaches all, in any round, and the file still works": withPath((comm, path) => {
    const alone = { romio_cb_read: 'disable', romio_cb_write: 'disable', romio_ds_write: 'disable' };
    for (const hints of [ROUNDS, { ...ROUNDS, tsmpi_cb_kernel: 'pairwise' }, alone]) {
      using file = openDealt(comm, path, 10, hints);
      const data = pattern(5000, comm.rank);
      file.writeAtAll(0, data);
      for (const good of hints === alone ? [0] : [0, 2, 4]) {
        const after = (code) => {
          let left = good;
          return (real, ...args) => (left-- > 0 ? real(...args) : failing(code)());
        };
        const fails = (changes, call, code) =>
          throwsMpi(() => onRank(comm, 2, changes, call), code, /on rank 2.*injected/);
        fails({ write: after('ENOSPC') }, () => file.writeAtAll(0, data), 'MPI_ERR_NO_SPACE');
        fails({ write: after('EDQUOT') }, () => file.iwriteAtAll(0, data).wait(), 'MPI_ERR_QUOTA');
        fails({ read: after('EIO') }, () => file.readAtAll(0, new Uint8Array(5000)), 'MPI_ERR_IO');
      }
      throwsMpi(() => file.writeAtAll(0, comm.rank === 1 ? 'text' : data), 'MPI_ERR_BUFFER', /on rank 1/);
      throwsMpi(() => file.writeOrdered(comm.rank === 1 ? 'text' : data), 'MPI_ERR_BUFFER', /on rank 1/);
      const back = new Uint8Array(5000);
      file.readAtAll(0, back);
      sameBytes(back, data);
    }
  }),

  'a full quota is recognised though Node gives it only as a number': withPath((comm, path) => {
    using file = MpiFile.open(comm, path, NEW);
    const write = () => {
      throw Object.assign(new Error('UNKNOWN: unknown error'), { code: 'UNKNOWN', errno: -constants.errno.EDQUOT });
    };
    throwsMpi(() => withFaults({ write }, () => file.writeAt(0, pattern(8))), 'MPI_ERR_QUOTA');
  }),

  'failures of open, size, sync and close reach all': withPath((comm, path) => {
    throwsMpi(
      () => onRank(comm, 3, { open: failing('EACCES') }, () => MpiFile.open(comm, path, NEW)),
      'MPI_ERR_ACCESS',
    );
    const file = openDealt(comm, path, 10, { romio_cb_read: 'enable' });
    throwsMpi(() => onRank(comm, 1, { stat: failing('EIO') }, () => file.readAll(new Uint8Array(99))), 'MPI_ERR_IO');
    throwsMpi(() => onRank(comm, 0, { truncate: failing('EROFS') }, () => file.setSize(1)), 'MPI_ERR_READ_ONLY');
    throwsMpi(() => onRank(comm, 1, { sync: failing('EIO') }, () => file.sync()), 'MPI_ERR_IO');
    const close = (real, descriptor) => (real(descriptor), failing('ENOSPC')());
    throwsMpi(() => onRank(comm, 3, { close }, () => file.close()), 'MPI_ERR_NO_SPACE');
  }),

  'short transfers are continued, and one that stalls is an error': withPath((comm, path) => {
    using file = openDealt(comm, path, 100);
    const short = (real, descriptor, bytes, offset) => real(descriptor, bytes.subarray(0, 37), offset);
    const [data, back] = [pattern(1000, comm.rank), new Uint8Array(1000)];
    withFaults({ read: short, write: short }, () => {
      assert.equal(file.writeAtAll(0, data).count, 1000);
      assert.equal(file.readAt(0, back).count, 1000);
    });
    sameBytes(back, data);
    throwsMpi(() => onRank(comm, 0, { write: () => 0 }, () => file.writeAtAll(0, data)), 'MPI_ERR_IO', /took nothing/);
  }),

  'a transfer of over 2 GiB goes in calls that the system takes whole': withPath((comm, path) => {
    using file = MpiFile.open(comm, path, NEW);
    if (comm.rank !== 0) return;
    // Memory that is never touched costs nothing.
    const data = new Float64Array(2 ** 29 + 1);
    let end = 5;
    const write = (real, descriptor, bytes, offset) => {
      assert.deepEqual([offset, bytes.byteOffset], [end, end - 5]);
      assert.ok(bytes.length <= 2_147_479_552);
      end += bytes.length;
      return bytes.length;
    };
    assert.equal(withFaults({ write }, () => file.writeAt(5, data)).count, 2 ** 29 + 1);
    assert.equal(end, 5 + 2 ** 32 + 8);
  }),

  'a nonblocking call returns before its transfer ends, and delivers its failure': withPath((comm, path) => {
    using file = MpiFile.open(comm, path, NEW);
    let released = false;
    const held = (real, ...args) => {
      const running = real(...args);
      return { poll: () => (released ? running.poll() : undefined) };
    };
    const data = pattern(100_000);
    const request = withFaults({ start: held, write: failing('EIO') }, () => file.iwriteAt(0, data));
    // The data arrives though this rank makes no MPI call.
    while (file.getSize() < data.length) pause(1);
    assert.equal(request.test(), false);
    released = true;
    assert.equal(request.wait().count, data.length);
    const closed = (real, descriptor, transfer) => ({ poll: real(2 ** 30, transfer).poll });
    const doomed = withFaults({ start: closed }, () => file.iwriteAt(0, data));
    throwsMpi(() => doomed.wait(), 'MPI_ERR_IO', /EBADF/);
  }),

  'a rank that blocks on a short transfer takes it back if it has not begun, and it is made once': withPath(
    (comm, path) => {
      using file = MpiFile.open(comm, path, NEW);
      const [short, long] = [pattern(100_000, comm.rank), pattern(2 ** 20 + 1, comm.rank)];
      const at = comm.rank * long.length;
      const calls = [];
      const queued = (real, ...args) => {
        let running;
        return {
          poll: () => running?.poll(),
          wait: (milliseconds) => (calls.push('wait'), (running = real(...args)).wait(milliseconds)),
          withdraw: () => calls.push('withdraw') > 0,
        };
      };
      for (const [data, expected] of [
        [long, ['wait']],
        [short, ['withdraw']],
      ]) {
        const request = withFaults({ start: queued }, () => file.iwriteAt(at, data));
        assert.equal(request.test(), false);
        assert.equal(request.wait().bytes, data.length);
        assert.deepEqual(calls.splice(0), expected);
        const back = new Uint8Array(data.length);
        file.ireadAt(at, back).wait();
        sameBytes(back, data);
      }
      // The thread must not make a withdrawn transfer later. It takes orders in turn, so the last shows that it is past.
      for (let round = 0; round < 20; round++) {
        file.iwriteAt(at, short).wait();
        short.fill(round);
      }
      file.ireadAt(0, new Uint8Array(long.length)).wait();
      const back = new Uint8Array(short.length);
      file.readAt(at, back);
      sameBytes(back, filled(short.length, 18));
    },
  ),

  "sieving never undoes another rank's write": withPath((comm, path, mpi) => {
    for (const write of ['writeAt', 'iwriteAt']) {
      setContents(comm, path, filled(300_000, 9));
      using file = MpiFile.open(comm, path, NEW);
      // Rank 0's window has one wide hole, which rank 1 fills in one piece while rank 0 holds the old bytes.
      const offsets = Array.from({ length: 200 }, (_, i) => 2 * i + (i < 100 ? 0 : 100_000));
      file.setView(0, BYTE, comm.rank === 0 ? Datatype.indexedBlock(1, offsets, BYTE) : BYTE);
      const read = (real, ...args) => {
        const got = real(...args);
        comm.sendValue('read', 1);
        pause(write === 'writeAt' ? 30 : 200);
        return got;
      };
      const methods = () => fileEvents(mpi, () => file.writeAt(0, filled(200, 1))).map(({ method }) => method);
      if (comm.rank === 0) assert.deepEqual(withFaults({ read }, methods), ['sieve', 'sieve']);
      if (comm.rank === 1) {
        comm.recvValue(0);
        file[write](1000, filled(50_000, 2)).wait?.();
      }
      sameBytes(contentsOf(comm, path).subarray(1000, 51_000), filled(50_000, 2), write);
      if (comm.rank === 0) assert.deepEqual(methods(), write === 'writeAt' ? ['sieve', 'sieve'] : ['direct']);
    }
  }),

  'ranks that open a file apart rewrite no holes': withPath((comm, path, mpi) => {
    using file = MpiFile.open(mpi.self, path, NEW);
    file.setView(0, BYTE, interleaved(comm, 4));
    const events = fileEvents(mpi, () => file.writeAll(filled(400, comm.rank)));
    assert.deepEqual(
      events.map(({ method }) => method),
      ['direct'],
    );
    sameBytes(
      contentsOf(comm, path),
      Uint8Array.from({ length: 1600 }, (_, i) => (i >> 2) % 4),
    );
  }, new Uint8Array(0)),

  'overlapping writes do not hide a hole from the aggregator': withPath(
    (comm, path) => {
      using file = MpiFile.open(comm, path, { ...NEW, hints: { cb_nodes: 1, romio_cb_write: 'enable' } });
      file.setView(0, BYTE, Datatype.vector(2, 1, 7, BYTE));
      file.writeAll(filled(2, 1));
      assert.deepEqual([...contentsOf(comm, path)], [1, 9, 9, 9, 9, 9, 9, 1]);
    },
    filled(8, 9),
  ),

  "a slow rank's setSize wipes out nothing": withPath(
    (comm, path) => {
      using file = MpiFile.open(comm, path, NEW);
      const truncate = (real, ...args) => (pause(30), real(...args));
      withFaults({ truncate }, () => file.setSize(0));
      file.writeAt(comm.rank, filled(1, comm.rank + 1));
      assert.deepEqual([...contentsOf(comm, path)], [1, 2, 3, 4]);
    },
    filled(99, 9),
  ),

  'preallocation by writing keeps the data': withPath((comm, path) => {
    using file = MpiFile.open(comm, path, NEW);
    withFaults({ allocate: () => false }, () => file.preallocate(2 ** 20 + 10));
    sameBytes(contentsOf(comm, path), Buffer.concat([pattern(99)], 2 ** 20 + 10));
  }, pattern(99)),

  'a file that may not be read can be written': withPath(
    (comm, path) => {
      const open = (real, name, flags) => ((flags & 3) === 1 ? real(name, flags) : failing('EACCES')());
      using file = withFaults({ open }, () => MpiFile.open(comm, path, { access: 'write' }));
      file.setView(2 * comm.rank, BYTE, Datatype.resized(BYTE, 0, 8));
      file.writeAll(filled(1, 1));
      file.write(filled(2, 2));
      file.writeAtAll(0, filled(2, 3));
      assert.equal(contentsOf(comm, path).join(''), '39'.repeat(8) + '29'.repeat(4));
    },
    filled(24, 9),
  ),

  'sieving looks at the density first': withPath((comm, path, mpi) => {
    using file = MpiFile.open(comm, path, NEW);
    const methodAt = (stride, hints) => {
      file.setView(4 * comm.rank, INT32, Datatype.resized(INT32, 0, stride), 'native', hints);
      const events = fileEvents(mpi, () => ['writeAt', 'readAt'].forEach((call) => file[call](0, new Int32Array(20))));
      return [...new Set(events.map(({ method }) => method))].join();
    };
    assert.equal(methodAt(64), 'sieve');
    assert.equal(methodAt(100_000), 'direct');
    assert.equal(methodAt(64, { read_density: 0.01, write_density: 0.01 }), 'direct');
    assert.equal(methodAt(20_000, { romio_ds_read: 'enable', romio_ds_write: 'enable' }), 'sieve');
    assert.equal(methodAt(64, { use_only_contig_io: true }), 'direct');
  }),

  'on one node, a small collective call is sieved if it can be': withPath((comm, path, mpi) => {
    const methodOf = (call, bytes, hints) => {
      using file = openDealt(comm, path, 10, { cb_buffer_size: 10_000, ...hints });
      return comm.bcastValue(fileEvents(mpi, () => file[call](0, pattern(bytes)).wait?.())[0]?.method);
    };
    assert.equal(methodOf('writeAtAll', 2000), 'twoPhase');
    assert.equal(methodOf('writeAtAll', 200), 'sieve');
    assert.equal(methodOf('iwriteAtAll', 200), 'twoPhase');
    assert.equal(methodOf('writeAtAll', 200, { romio_ds_write: 'disable' }), 'twoPhase');
    assert.equal(methodOf('readAtAll', 2000), 'sieve');
    assert.equal(methodOf('readAtAll', 3000), 'twoPhase');
    assert.equal(methodOf('readAtAll', 2000, { romio_ds_read: 'disable' }), 'twoPhase');
  }),

  'a device that is really full fails every kind of write'(comm) {
    if (!existsSync('/dev/full')) return;
    using file = openDealt(comm, '/dev/full', 10, { cb_nodes: 1, romio_cb_write: 'enable' });
    for (const call of ['write', 'iwrite', 'writeAll', 'iwriteAll', 'writeShared', 'writeOrdered'])
      throwsMpi(() => file[call](pattern(40_000)).wait?.(), 'MPI_ERR_NO_SPACE');
  },

  'ranks may name one file differently, but not name different files': withPath((comm, path) => {
    const own = `${path}.${comm.rank}`;
    throwsMpi(() => MpiFile.open(comm, own, NEW), 'MPI_ERR_NOT_SAME', /data\.0.*data\.1.*mpi\.self/);
    writeFileSync(own, '');
    throwsMpi(() => MpiFile.open(comm, own, NEW), 'MPI_ERR_NOT_SAME');
    MpiFile.open(comm, comm.rank === 1 ? relative('.', path) : path, NEW).close();
    linkSync(path, `${own}.link`);
    MpiFile.open(comm, `${own}.link`).close();
  }),

  'aggregators write whole windows, within cb_buffer_size': withPath((comm, path, mpi) => {
    using file = openDealt(comm, path, 10, { ...ROUNDS, cb_nodes: 2 });
    const expectWindows = (bytes, more) => {
      const offsets = Array.from({ length: comm.rank < 2 ? 3000 / bytes : 0 }, (_, i) => 3000 * comm.rank + i * bytes);
      const common = { type: 'file', operation: 'write', method: 'twoPhase', path, bytes, ...more };
      const events = fileEvents(mpi, () => file.writeAtAll(0, pattern(1500)));
      assert.deepEqual(
        events,
        offsets.map((offset) => ({ ...common, offset })),
      );
    };
    expectWindows(500);
    file.setInfo({ tsmpi_cb_kernel: 'postAll' });
    expectWindows(1000, { kernel: 'postAll' });
    file.setView(0, BYTE);
    assert.equal(fileEvents(mpi, () => file.writeAtAll(10 * comm.rank, pattern(10)))[0].method, 'direct');
  }),
});
