// The drivers on models of their file systems. Each of the 4 ranks is a node, and so a client of its own.
import assert from 'node:assert/strict';
import { constants } from 'node:fs';
import fc from 'fast-check';
import { Datatype, MpiFile } from 'tsmpi';
import { pattern, sameBytes, suite, throwsMpi } from '../support/suite.js';
import { nfsClient } from './models-nfs.js';
import { mount, stderrOf } from './models-plugin.js';
import { compositeRecord, conflicts, gpfsClient, lustreClient, plainRecord } from './models-striped.js';
import { contentsOf, interleaved, NEW, setContents, withPath } from './support.js';

const AGGREGATED = { romio_cb_write: 'enable' };

/** Each is what the standard promises, and says whether this rank saw it kept. The file starts as 64 zeros. */
const PROMISES = {
  'sync, barrier, sync shows a write'(comm, file) {
    const byte = new Uint8Array(1);
    file.readAt(0, byte);
    file.writeAt(comm.rank, Uint8Array.of(9));
    file.sync();
    comm.barrier();
    file.sync();
    file.readAt((comm.rank + 1) % comm.size, byte);
    return byte[0] === 9;
  },
  'atomic mode shows a write at once'(comm, file) {
    const byte = new Uint8Array(1);
    file.setAtomicity(true);
    if (comm.rank === 0) file.writeAt(5, Uint8Array.of(9));
    comm.barrier();
    file.readAt(5, byte);
    return byte[0] === 9;
  },
  'a rank reads what it wrote through an aggregator'(comm, file) {
    const back = new Uint8Array(8);
    file.setView(0, Datatype.BYTE, interleaved(comm, 1), 'native', AGGREGATED);
    file.writeAtAll(0, pattern(8, comm.rank));
    file.readAt(0, back);
    return Buffer.from(back).equals(pattern(8, comm.rank));
  },
  'sieving undoes no write'(comm, file, path) {
    file.setView(0, Datatype.BYTE, interleaved(comm, 1), 'native', { romio_ds_write: 'enable' });
    file.writeAt(0, new Uint8Array(16).fill(9));
    file.sync();
    return contentsOf(comm, path).every((byte) => byte === 9);
  },
  'all see a new size'(comm, file) {
    file.setSize(10);
    return file.getSize() === 10;
  },
  'preallocating undoes no write'(comm, file, path) {
    file.readAt(0, new Uint8Array(1));
    file.writeAt(comm.rank, Uint8Array.of(9));
    file.preallocate(100);
    const size = file.getSize();
    file.sync();
    const kept = contentsOf(comm, path).subarray(0, comm.size);
    return size === 100 && kept.every((byte) => byte === 9);
  },
};

function brokenPromises(comm, path, prefix, coherence) {
  return Object.keys(PROMISES).filter((name) => {
    setContents(comm, path, new Uint8Array(64));
    const file = MpiFile.open(comm, prefix + path, NEW);
    assert.equal(file.getInfo().tsmpi_nfs_coherence, coherence);
    // All must have looked before any closes, which flushes its cache.
    const kept = comm.allgatherValue(PROMISES[name](comm, file, path));
    file.close();
    return kept.includes(false);
  });
}

/** Writes blocks of 37 bytes from every rank in turn, in one collective call for each count, and checks the file. */
function writeInterleaved(comm, path, name, hints, counts = [20, 13, 31], disp = 0) {
  setContents(comm, path, new Uint8Array(0));
  const file = MpiFile.open(comm, name, { ...NEW, hints });
  const info = file.getInfo();
  file.setView(disp, Datatype.BYTE, interleaved(comm, 37));
  for (const count of counts) file.writeAll(new Uint8Array(37 * count).fill(comm.rank + 1));
  file.close();
  const length = 37 * comm.size * counts.reduce((a, b) => a + b);
  const expected = Uint8Array.from({ length }, (_, i) => (Math.floor(i / 37) % comm.size) + 1);
  sameBytes(contentsOf(comm, path).subarray(disp), expected);
  return info;
}

/** The conflicts on each kind of lock. */
const contention = (comm, path, model, locks, prefix, hints, ...shape) =>
  mount(model, ({ log }) => {
    writeInterleaved(comm, path, prefix + path, hints, ...shape);
    return locks.map((lockOf) => conflicts(comm, log.writes, lockOf));
  });

const stripeOf = (size) => (at) => Math.floor(at / size);
const targetOf = (size, count) => (at) => Math.floor(at / size) % count;
const striped = (size, count) => lustreClient(plainRecord({ size, targets: [...Array(count).keys()] }));

function striping(comm, path, model, hints = {}, options = NEW) {
  return mount(model, ({ log }) => {
    const file = MpiFile.open(comm, path, { ...options, hints });
    const { striping_unit, striping_factor, start_iodevice } = file.getInfo();
    file.close();
    return { log, seen: [striping_unit, striping_factor, start_iodevice].map(Number) };
  });
}

const PROGRESSIVE = [
  { start: 0, end: 512, size: 512, pattern: 0x100 },
  { start: 512, end: 4096, size: 128, targets: [5, 6] },
  { start: 4096, end: -1, size: 256, count: 4, flags: 0 },
];

export default suite({
  'NFS: ufs breaks every promise': withPath((comm, path) =>
    mount(nfsClient(), () => assert.deepEqual(brokenPromises(comm, path, 'ufs:'), Object.keys(PROMISES))),
  ),
  'NFS: nfs keeps them by locks': withPath((comm, path) =>
    mount(nfsClient(), () => assert.deepEqual(brokenPromises(comm, path, '', 'locks'), [])),
  ),
  'NFS: nfs keeps them by close-to-open if locks fail on one client': withPath((comm, path) =>
    mount(nfsClient({ locks: comm.rank !== 2 }), () => assert.deepEqual(brokenPromises(comm, path, '', 'reopen'), [])),
  ),
  'NFS: locks that were asked for and fail are an error on all ranks': withPath((comm, path) =>
    mount(nfsClient({ locks: comm.rank !== 2 }), () => {
      const options = { ...NEW, hints: { tsmpi_nfs_coherence: 'locks' } };
      throwsMpi(() => MpiFile.open(comm, path, options), 'MPI_ERR_IO', /ENOLCK.*lock daemon/);
    }),
  ),
  'NFS: a client that found no file can open it once it is made': withPath((comm, path) =>
    mount(nfsClient(), () => {
      const exclusive = { ...NEW, exclusive: true };
      throwsMpi(() => MpiFile.open(comm, path), 'MPI_ERR_NO_SUCH_FILE');
      MpiFile.open(comm, path, exclusive).close();
      throwsMpi(() => MpiFile.open(comm, path, exclusive), 'MPI_ERR_FILE_EXISTS');
      throwsMpi(() => MpiFile.open(comm, `${path}2`), 'MPI_ERR_NO_SUCH_FILE');
      throwsMpi(() => MpiFile.open(comm, `ufs:${path}2`, NEW), 'MPI_ERR_NO_SUCH_FILE');
    }),
  ),
  'NFS: files of one node take no locks, and sync still shows the writes of others': withPath((comm, path, mpi) =>
    mount(nfsClient(), ({ counts }) => {
      const file = MpiFile.open(mpi.self, path, NEW);
      assert.ok(PROMISES['sync, barrier, sync shows a write'](comm, file));
      file.close();
      assert.equal(counts.locks, 0);
    }),
  ),

  'Lustre: the record that sets a layout': withPath((comm, path) => {
    // Magic, pattern, object, stripe size, stripe count and first target.
    const head = `d00bd10b 00000000 ${'00'.repeat(16)}`;
    const records = [
      [{ striping_unit: '4m', striping_factor: 300, start_iodevice: 2 }, `${head} 00004000 2c01 0200`],
      [{ striping_unit: 65536 }, `${head} 00000100 0000 ffff`],
      [{ striping_factor: -1 }, `${head} 00000000 ffff ffff`],
    ];
    for (const [hints, hex] of records) {
      const { log } = striping(comm, path, striped(65536, 2), hints);
      assert.deepEqual(log.controls, comm.rank === 0 ? [[0x4008669a, hex.replaceAll(' ', '')]] : []);
      if (comm.rank === 0) assert.equal(log.opens[0], constants.O_RDWR | constants.O_CREAT | 0o400 | 0o20000);
    }
    assert.deepEqual(striping(comm, path, striped(65536, 2)).log.controls, []);
    assert.deepEqual(striping(comm, path, striped(65536, 2), { striping_factor: 4 }, {}).log.controls, []);
  }),
  'Lustre: the hints in force are the real layout': withPath((comm, path) => {
    const seen = (record, options, hints) => striping(comm, path, lustreClient(record, options), hints).seen;
    const plain = plainRecord({ size: 2 ** 22, targets: [9, 3, 4] });
    assert.deepEqual(seen(plain), [2 ** 22, 3, 9]);
    assert.deepEqual(seen(plain, { attribute: false }), [2 ** 22, 3, 9]);
    assert.deepEqual(seen(plainRecord({ size: 65536, targets: [12], pool: 'flash' })), [65536, 1, 12]);
    assert.deepEqual(seen(compositeRecord(PROGRESSIVE)), [256, 4, -1]);
    const mirrors = [
      { start: 0, end: -1, size: 65536, targets: [1], flags: 0x11 },
      { start: 0, end: -1, size: 2 ** 17, targets: [2, 3] },
      { start: 0, end: -1, size: 2 ** 18, targets: [4] },
    ];
    assert.deepEqual(seen(compositeRecord(mirrors)), [2 ** 17, 2, 2]);
    const extended = [PROGRESSIVE[0], PROGRESSIVE[1], { start: 4096, end: -1, size: 64, flags: 0x40 }];
    assert.deepEqual(seen(compositeRecord(extended)), [128, 2, 5]);
    for (const [refusal, warning] of [
      ['EEXIST', /^$/],
      ['EINVAL', comm.rank === 0 ? /default striping.*EINVAL/ : /^$/],
    ]) {
      const refused = () => assert.deepEqual(seen(plain, { refusal }, { striping_unit: 1000 }), [2 ** 22, 3, 9]);
      assert.match(stderrOf(refused), warning);
    }
  }),
  'Lustre: a layout of zeros, a foreign one or one cut short does no harm': withPath((comm, path) => {
    const whole = compositeRecord(PROGRESSIVE);
    const records = [plainRecord({ size: 0 }), plainRecord({ size: 0, count: 0xffff }), Buffer.alloc(40, 0xd7)];
    for (const record of [...records, ...[3, 100, whole.length - 8].map((length) => whole.subarray(0, length))]) {
      const info = mount(lustreClient(record), () => writeInterleaved(comm, path, path, {}, [5]));
      assert.deepEqual([info.striping_unit, info.striping_factor], [String(2 ** 20), '0']);
    }
  }),
  'Lustre: ufs and alignment 0 fight over stripes, 1 only over targets, and 2 over nothing': withPath((comm, path) => {
    const locks = [stripeOf(256), targetOf(256, 4)];
    const fights = (prefix, hints, counts) =>
      contention(comm, path, striped(256, 4), locks, prefix, hints, counts).map((count) => count > 0);
    assert.deepEqual(fights('ufs:', {}), [true, true]);
    assert.deepEqual(fights('', { tsmpi_lustre_alignment: 0 }, [64]), [true, true]);
    assert.deepEqual(fights('', { tsmpi_lustre_alignment: 1 }, [64]), [false, true]);
    assert.deepEqual(fights('', {}), [false, false]);
    assert.deepEqual(fights('', { romio_lustre_coll_threshold: 36 }), [true, true]);
  }),
  'Lustre: the aggregators number a divisor or a multiple of the stripes': withPath((comm, path) => {
    const writers = (count, hints) =>
      mount(striped(64, count), ({ log }) => {
        writeInterleaved(comm, path, path, hints, [20]);
        return comm.allreduceValue(Number(log.writes.length > 0));
      });
    const shapes = [[1], [3], [6], [7], [8], [2, { romio_lustre_co_ratio: 3 }], [8, { cb_nodes: 3 }]];
    assert.deepEqual(
      shapes.map(([count, hints]) => writers(count, hints)),
      [1, 3, 3, 1, 4, 4, 2],
    );
  }),
  'Lustre: each component of a composite layout has its own domains': withPath((comm, path) => {
    const lockOf = (at) => (at < 512 ? 'mdt' : at < 4096 ? `a${targetOf(128, 2)(at)}` : `b${targetOf(256, 4)(at)}`);
    const model = lustreClient(compositeRecord(PROGRESSIVE));
    assert.deepEqual(contention(comm, path, model, [lockOf], '', {}), [0]);
    assert.ok(contention(comm, path, model, [lockOf], 'ufs:', {})[0] > 0);
  }),

  'GPFS: ufs fights over blocks, and gpfs does not, whatever the hints say': withPath((comm, path) => {
    const count = (prefix) =>
      contention(comm, path, gpfsClient(512), [stripeOf(512)], prefix, { striping_unit: 100 }, [50]);
    assert.ok(count('ufs:')[0] > 0);
    assert.deepEqual(count(''), [0]);
  }),
  'GPFS: a last byte that begins a block is written, and shares differ by one block': withPath((comm, path) =>
    mount(gpfsClient(100), ({ log }) => {
      writeInterleaved(comm, path, path, {}, [3], 57);
      const expected = [[[57, 143]], [[200, 200]], [[400, 100]], [[500, 1]]];
      assert.deepEqual(comm.allgatherValue(log.writes), expected);
    }),
  ),
  'GPFS: one rank syncs for all': withPath((comm, path) =>
    mount(gpfsClient(512), ({ log }) => {
      const file = MpiFile.open(comm, path, NEW);
      file.write(Uint8Array.of(1));
      file.sync();
      file.close();
      assert.deepEqual(comm.allgatherValue(log.syncs), [1, 0, 0, 0]);
    }),
  ),

  'Lustre and GPFS: no conflict and no wrong byte for any geometry': withPath((comm, path) => {
    const from = (min, max) => fc.integer({ min, max });
    const shapes = fc.tuple(from(16, 700), from(1, 9), from(1, 4), from(0, 999), from(1, 20), from(100, 900));
    for (const [size, count, cb_nodes, disp, blocks, cb_buffer_size] of fc.sample(shapes, { seed: 7, numRuns: 12 })) {
      const rest = ['', { cb_nodes, cb_buffer_size }];
      assert.deepEqual(
        contention(comm, path, striped(size, count), [targetOf(size, count)], ...rest, [blocks, 3], disp),
        [0],
      );
      assert.deepEqual(contention(comm, path, gpfsClient(size), [stripeOf(size)], ...rest, [blocks], disp), [0]);
    }
  }),
});
