// The calls of the I/O chapter, on 3 ranks.
import assert from 'node:assert/strict';
import { closeSync, existsSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { Datatype, MpiFile, UNDEFINED, waitAll, waitAny } from 'tsmpi';
import { pattern, sameBytes, suite, throwsMpi } from '../support/suite.js';
import { contentsOf, interleaved, NEW, withPath } from './support.js';

const { BYTE, FLOAT64, INT16, INT32 } = Datatype;
const LONG = 100_000;
const intsOf = (comm, path) => Array.from(new Int32Array(contentsOf(comm, path).buffer));

/** The file that results when each rank writes its pattern through `interleaved`. */
function dealt(comm, block, bytes) {
  const patterns = Array.from({ length: comm.size }, (_, rank) => pattern(bytes, rank));
  const round = block * comm.size;
  const byteAt = (_, i) => patterns[Math.floor((i % round) / block)][Math.floor(i / round) * block + (i % block)];
  return Uint8Array.from({ length: bytes * comm.size }, byteAt);
}

export default suite({
  'open modes': withPath((comm, path) => {
    throwsMpi(() => MpiFile.open(comm, path), 'MPI_ERR_NO_SUCH_FILE');
    throwsMpi(() => MpiFile.open(comm, dirname(path)), 'MPI_ERR_BAD_FILE');
    const written = MpiFile.open(comm, path, { access: 'write', create: true, exclusive: true });
    written.writeAt(4 * comm.rank, Int32Array.of(comm.rank));
    throwsMpi(() => written.read(new Uint8Array(1)), 'MPI_ERR_ACCESS');
    assert.equal(written.getAmode().exclusive, true);
    assert.equal(written.getGroup().compare(comm.group), 'ident');
    written.close();
    throwsMpi(() => written.getSize(), 'MPI_ERR_FILE');
    throwsMpi(() => MpiFile.open(comm, path, { ...NEW, exclusive: true }), 'MPI_ERR_FILE_EXISTS');

    const appended = MpiFile.open(comm, `ufs:${path}`, { ...NEW, append: true });
    assert.deepEqual([appended.getPosition(), appended.getPositionShared()], [12, 12]);
    comm.barrier();
    appended.writeOrdered(Int32Array.of(10 + comm.rank));
    appended.close();
    assert.deepEqual(intsOf(comm, path), [0, 1, 2, 10, 11, 12]);

    const doomed = MpiFile.open(comm, path, { access: 'read', deleteOnClose: true });
    throwsMpi(() => doomed.write(new Uint8Array(1)), 'MPI_ERR_READ_ONLY');
    throwsMpi(() => doomed.setSize(0), 'MPI_ERR_READ_ONLY');
    doomed.close();
    assert.ok(!existsSync(path));
    throwsMpi(() => MpiFile.delete(path), 'MPI_ERR_NO_SUCH_FILE');
  }),

  'bad options on one rank fail the open on all, and make no file': withPath((comm, path) => {
    const onLast =
      (options, name = path) =>
      () =>
        comm.rank === 2 ? MpiFile.open(comm, name, options) : MpiFile.open(comm, path, NEW);
    throwsMpi(onLast({ ...NEW, apend: true }), 'MPI_ERR_AMODE', /rank 2.*"append"/);
    throwsMpi(onLast({ access: 'read', create: true }), 'MPI_ERR_AMODE');
    throwsMpi(onLast({ ...NEW, append: true }), 'MPI_ERR_NOT_SAME');
    throwsMpi(onLast(NEW, 7), 'MPI_ERR_BAD_FILE');
    throwsMpi(onLast({ ...NEW, hints: { tsmpi_cb_kernel: 'postall' } }), 'MPI_ERR_INFO_VALUE', /"postAll"/);
    throwsMpi(() => MpiFile.open(undefined, path, NEW), 'MPI_ERR_COMM');
    assert.deepEqual(readdirSync(dirname(path)), []);
  }),

  'size, preallocation, deletion and using': withPath((comm, path) => {
    {
      using file = MpiFile.open(comm, path, NEW);
      file.preallocate(50_000);
      assert.equal(file.getSize(), 50_000);
      assert.ok(statSync(path).blocks * 512 >= 50_000);
      file.writeAtAll(comm.rank, Uint8Array.of(comm.rank + 1));
      file.preallocate(2);
      file.setSize(2);
      file.setSize(4);
      file.sync();
      throwsMpi(() => file.setSize(comm.rank), 'MPI_ERR_NOT_SAME');
      throwsMpi(() => file.setSize(comm.rank === 1 ? -1 : 0), 'MPI_ERR_ARG');
    }
    assert.deepEqual([...contentsOf(comm, path)], [1, 2, 0, 0]);
    if (comm.rank === 0) MpiFile.delete(path);
    comm.barrier();
    assert.ok(!existsSync(path));
  }, new Uint8Array(0)),

  'pointers and offsets count etypes of the view': withPath(
    (comm, path) => {
      using file = MpiFile.open(comm, path);
      const filetype = Datatype.resized(Datatype.indexed([2, 1], [1, 4], INT32), 0, 24);
      file.setView(8, INT32, filetype);
      assert.deepEqual(file.getView(), { disp: 8, etype: INT32, filetype, datarep: 'native' });
      assert.deepEqual(
        [0, 1, 2, 3].map((offset) => file.getByteOffset(offset)),
        [12, 16, 24, 36],
      );
      const got = new Int32Array(4);
      assert.equal(file.read(got).count, 4);
      assert.deepEqual([...got, file.getPosition()], [3, 4, 6, 9, 4]);
      file.seek(-2, 'current');
      file.readAt(0, got);
      file.readAll(got.subarray(0, 2));
      assert.deepEqual([...got, file.getPosition()], [6, 9, 6, 9, 4]);
      file.seek(-1, 'end');
      assert.equal(file.getPosition(), 7);
      assert.deepEqual([file.read(got).count, got[0]], [1, 16]);
      throwsMpi(() => file.seek(-99, 'current'), 'MPI_ERR_ARG');
      throwsMpi(() => file.readAt(0.5, got), 'MPI_ERR_ARG');
      throwsMpi(() => file.readAt(2 ** 52, got), 'MPI_ERR_ARG', /2\^53/);
      throwsMpi(() => file.read(new Uint8Array(3)), 'MPI_ERR_TYPE');
      file.setView(66, BYTE);
      assert.deepEqual([file.getPosition(), file.read(got).count], [0, UNDEFINED]);
    },
    Int32Array.from({ length: 18 }, (_, i) => i),
  ),

  'a filetype must ascend, but may repeat an element for reading': withPath(
    (comm, path) => {
      const twice = Datatype.indexed([2, 2], [0, 1], INT32);
      const written = MpiFile.open(comm, path, NEW);
      const onOne = (filetype) => () => written.setView(0, INT32, comm.rank === 1 ? filetype : INT32);
      throwsMpi(onOne(Datatype.indexed([1, 1], [3, 0], INT32)), 'MPI_ERR_TYPE', /rank 1.*decrease/);
      throwsMpi(onOne(Datatype.vector(2, 1, -1, INT32)), 'MPI_ERR_TYPE', /negative/);
      throwsMpi(onOne(twice), 'MPI_ERR_TYPE', /overlap/);
      throwsMpi(onOne(INT16), 'MPI_ERR_TYPE');
      throwsMpi(() => written.setView(0, comm.rank ? INT32 : INT16), 'MPI_ERR_NOT_SAME', /etype/);
      throwsMpi(() => written.setView(0, INT32, INT32, 'external64'), 'MPI_ERR_UNSUPPORTED_DATAREP', /external32/);
      written.setView(0, INT32, Datatype.resized(Datatype.vector(2, 1, 3, INT32), 0, 4));
      const got = new Int32Array(6);
      throwsMpi(() => written.read(got), 'MPI_ERR_TYPE', /next copy/);
      written.readAll(got.subarray(0, 2));
      assert.deepEqual([...got], [0, 3, 0, 0, 0, 0]);
      written.close();

      using read = MpiFile.open(comm, path, { hints: { romio_cb_read: 'enable' } });
      read.setView(0, INT32, twice);
      read.readAll(got);
      assert.deepEqual([...got], [0, 1, 1, 2, 3, 4]);
    },
    Int32Array.of(0, 1, 2, 3, 4, 5),
  ),

  'shared and ordered calls, with no side file': withPath(async (comm, path) => {
    using file = MpiFile.open(comm, path, NEW);
    file.setView(4, INT32);
    const record = (i) => new Int32Array(3).fill(100 * comm.rank + i);
    for (let i = 0; i < 40; i += 2) {
      file.writeShared(record(i));
      await file.iwriteShared(record(i + 1));
    }
    comm.barrier();
    assert.equal(file.getPositionShared(), 360);
    file.writeOrdered(new Int32Array(comm.rank).fill(-comm.rank));
    file.writeOrderedBegin(Int32Array.of(comm.rank));
    file.writeOrderedEnd();
    const ints = intsOf(comm, path).slice(1);
    assert.deepEqual(ints.splice(360), [-1, -2, -2, 0, 1, 2]);
    const own = ints.filter((value, i) => value === ints[i - (i % 3)] && Math.floor(value / 100) === comm.rank);
    assert.deepEqual(
      own,
      Array.from({ length: 120 }, (_, i) => 100 * comm.rank + Math.floor(i / 3)),
    );
    assert.deepEqual(readdirSync(dirname(path)), ['data']);

    const got = new Int32Array(1);
    file.seekShared(-3, 'end');
    file.readOrdered(got);
    assert.equal(got[0], comm.rank);
    file.seekShared(-3, 'current');
    file.readShared(got);
    assert.deepEqual(comm.allgatherValue(got[0]).sort(), [0, 1, 2]);
    throwsMpi(() => file.seekShared(comm.rank), 'MPI_ERR_NOT_SAME');
    file.setView(0, BYTE);
    assert.equal(file.getPositionShared(), 0);
  }),

  'a sequential file has only the shared pointer': withPath((comm, path) => {
    using file = MpiFile.open(comm, path, { access: 'write', create: true, sequential: true });
    throwsMpi(() => file.write(new Uint8Array(1)), 'MPI_ERR_UNSUPPORTED_OPERATION');
    throwsMpi(() => file.setView(0, INT32), 'MPI_ERR_UNSUPPORTED_OPERATION');
    for (const call of ['seek', 'seekShared', 'getPosition', 'getPositionShared'])
      throwsMpi(() => file[call](0), 'MPI_ERR_UNSUPPORTED_OPERATION');
    file.writeShared(Int32Array.of(7));
    file.setView('current', INT32);
    assert.equal(file.getView().disp, 12);
    file.writeOrdered(Int32Array.of(comm.rank));
    assert.deepEqual(intsOf(comm, path), [7, 7, 7, 0, 1, 2]);
  }),

  'nonblocking calls complete by wait, await and subscription': withPath(async (comm, path, mpi) => {
    using file = MpiFile.open(comm, path, NEW);
    file.setView(0, BYTE, interleaved(comm, 10_000));
    const [data, shared] = [pattern(3 * LONG, comm.rank), mpi.alloc(Uint8Array, LONG)];
    shared.set(data.subarray(LONG, 2 * LONG));
    const requests = [data.subarray(0, LONG), shared, data.subarray(2 * LONG)].map((part) => file.iwrite(part));
    assert.equal(file.getPosition(), 3 * LONG);
    assert.equal(requests[0].wait().count, LONG);
    assert.equal((await requests[1]).count, LONG);
    assert.equal((await new Promise((done) => requests[2].completion$.subscribe(done))).count, LONG);
    sameBytes(contentsOf(comm, path), dealt(comm, 10_000, 3 * LONG));

    const spaced = new Uint8Array(6 * LONG);
    const reading = file.ireadAt(0, { data: spaced, type: Datatype.vector(3 * LONG, 1, 2, BYTE) });
    file.sync();
    assert.equal(waitAny([reading]), 0, 'sync leaves the request to the program');
    sameBytes(
      spaced.filter((_, i) => i % 2 === 0),
      data,
    );
  }),

  'nonblocking collectives overlap each other and messages': withPath(async (comm, path) => {
    using file = MpiFile.open(comm, path, { ...NEW, hints: { cb_buffer_size: 40_000 } });
    file.setView(0, BYTE, interleaved(comm, 100));
    const data = pattern(3 * LONG, comm.rank);
    // Rank 1 starts only once rank 0 has returned from all three calls.
    if (comm.rank === 1) comm.recvValue(0);
    const requests = [0, 1, 2].map((i) => file.iwriteAll(data.subarray(i * LONG, (i + 1) * LONG)));
    if (comm.rank === 0) comm.sendValue('started', 1);
    if (comm.rank === 2) await Promise.all(requests.toReversed());
    else waitAll(requests);
    sameBytes(contentsOf(comm, path), dealt(comm, 100, 3 * LONG));

    const back = new Uint8Array(3 * LONG);
    file.readAtAllBegin(0, back);
    throwsMpi(() => file.readAll(back), 'MPI_ERR_IO', /readAtAllEnd/);
    throwsMpi(() => file.writeAllEnd(), 'MPI_ERR_IO');
    assert.equal(file.readAtAllEnd().count, 3 * LONG);
    sameBytes(back, data);
  }),

  'in atomic mode a reader sees one whole write': withPath((comm, path) => {
    using file = MpiFile.open(comm, path, { ...NEW, hints: { romio_ds_write: 'disable', romio_ds_read: 'disable' } });
    file.setView(0, INT32, Datatype.resized(INT32, 0, 8));
    file.setAtomicity(true);
    assert.equal(file.getAtomicity(), true);
    const values = new Int32Array(200);
    for (let i = 0; i < 30; i++) {
      const write = ['writeAt', 'iwriteAt', 'writeAtAll'][i % 3];
      file[write](0, values.fill(3 * i + comm.rank)).wait?.();
      assert.equal(file.readAt(0, values).count, 200);
      assert.equal(new Set(values).size, 1);
    }
  }),

  'external32 has big-endian values and no padding': withPath((comm, path) => {
    using file = MpiFile.open(comm, path, NEW);
    const pair = Datatype.FLOAT64_INT32;
    file.setView(0, pair, interleaved(comm, 1, pair), 'external32');
    assert.equal(file.getTypeExtent(pair), 12);
    const data = new Float64Array(4);
    data[0] = data[2] = comm.rank + 0.5;
    new Int32Array(data.buffer)[2] = comm.rank;
    file.writeAll({ data, type: pair });
    const bytes = Buffer.from(contentsOf(comm, path));
    assert.deepEqual([bytes.length, bytes.readDoubleBE(24), bytes.readInt32BE(32)], [72, 2.5, 2]);
    const back = new Float64Array(6);
    assert.equal(file.readAtAll(0, { data: back, type: pair }).count, 2);
    sameBytes(back, Float64Array.of(...data, 0, 0));
  }),

  "a program's own representation scales the view": withPath((comm, path) => {
    const text = {
      sizeOf: () => 6,
      encode(values, bytes) {
        if (values.includes(NaN)) throw new Error('no digits');
        bytes.set(Buffer.from(Array.from(values, (value) => String(value).padStart(6)).join('')));
      },
      decode: (bytes, values) => values.set(Buffer.from(bytes).toString().match(/.{6}/g).map(Number)),
    };
    MpiFile.registerDatarep('text', text);
    throwsMpi(() => MpiFile.registerDatarep('text', text), 'MPI_ERR_DUP_DATAREP');
    using file = MpiFile.open(comm, path, NEW);
    file.setView(0, FLOAT64, interleaved(comm, 1, FLOAT64), 'text');
    const values = Float64Array.from({ length: 9000 }, (_, i) => 3 * i + comm.rank);
    assert.equal(file.writeAll(values).count, 9000);
    const expected = Array.from({ length: 27_000 }, (_, i) => String(i).padStart(6)).join('');
    assert.equal(Buffer.from(contentsOf(comm, path)).toString(), expected);
    const back = new Float64Array(9001);
    assert.equal(file.readAt(0, back).count, 9000);
    sameBytes(back.subarray(0, 9000), values);
    throwsMpi(() => file.writeAtAll(0, Float64Array.of(comm.rank || NaN)), 'MPI_ERR_CONVERSION', /rank 0.*no digits/);
  }),

  'an irregular view of many runs, up to the end of the file': withPath((comm, path) => {
    const owners = Array.from({ length: 3000 }, (_, i) => ((i * i) % 1009) % 3);
    const own = Int32Array.from(owners.keys()).filter((i) => owners[i] === comm.rank);
    for (const [form, hints] of [
      ['At', {}],
      ['AtAll', {}],
      ['AtAll', { cb_buffer_size: 10_000 }],
    ]) {
      using file = MpiFile.open(comm, path, { ...NEW, deleteOnClose: true, hints });
      file.setView(0, INT32, Datatype.indexedBlock(1, own, INT32));
      file[`write${form}`](0, own);
      assert.deepEqual(intsOf(comm, path), [...owners.keys()]);
      file.setSize(4 * 2900);
      const back = new Int32Array(own.length);
      file[`read${form}`](0, back);
      assert.deepEqual(
        back,
        own.map((i) => (i < 2900 ? i : 0)),
      );
    }
  }),

  'offsets past 4 GiB, with gigabytes between the runs': withPath((comm, path) => {
    using file = MpiFile.open(comm, path, { ...NEW, hints: { cb_buffer_size: 64, romio_cb_read: 'enable' } });
    const stride = 2 ** 31 + 24;
    file.setView(2 ** 32 + 4 * comm.rank, INT32, Datatype.resized(INT32, 0, stride));
    const values = Int32Array.from({ length: 4 }, (_, i) => 10 * i + comm.rank);
    file.writeAll(values.subarray(0, 3));
    file.write(values.subarray(3));
    file.sync();
    assert.equal(file.getSize(), 2 ** 32 + 3 * stride + 12);
    const [descriptor, row] = [openSync(path), new Int32Array(3)];
    for (let i = 0; i < 4; i++) {
      readSync(descriptor, row, 0, 12, 2 ** 32 + i * stride);
      assert.deepEqual([...row], [10 * i, 10 * i + 1, 10 * i + 2]);
    }
    closeSync(descriptor);
    for (const read of ['readAt', 'readAtAll']) {
      const back = new Int32Array(5);
      assert.equal(file[read](0, back).count, 4);
      assert.deepEqual([...back], [...values, 0]);
    }
    file.setView(0, BYTE);
    file.seekShared(2 ** 34 + 1);
    file.writeOrdered(new Uint8Array(1));
    assert.equal(file.iwriteAt(2 ** 33 + 1000, pattern(LONG)).wait().count, LONG);
    assert.deepEqual([file.getSize(), file.getPositionShared()], [2 ** 34 + 4, 2 ** 34 + 4]);
    const back = new Uint8Array(LONG);
    file.readAt(2 ** 33 + 1000, back);
    sameBytes(back, pattern(LONG));
  }),

  'direct I/O with ragged ends': withPath((comm, path) => {
    let file;
    try {
      file = MpiFile.open(comm, path, { ...NEW, hints: { direct_read: true, direct_write: true } });
    } catch (error) {
      // Temporary folders are often on a file system without it.
      return assert.equal(error.code, 'MPI_ERR_UNSUPPORTED_OPERATION');
    }
    file.setView(0, BYTE, interleaved(comm, 10_001));
    file.writeAll(pattern(30_003, comm.rank));
    const back = new Uint8Array(LONG);
    assert.equal(file.ireadAt(0, back).wait().count, 30_003);
    sameBytes(back.subarray(0, 30_003), pattern(30_003, comm.rank));
    file.close();
    sameBytes(contentsOf(comm, path), dealt(comm, 10_001, 30_003));
  }),
});
