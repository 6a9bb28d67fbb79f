// The choice of a driver, and each driver on a real disk. Each of the 4 ranks is a node.
import assert from 'node:assert/strict';
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { MpiFile } from 'tsmpi';
import { suite, throwsMpi } from '../support/suite.js';
import { NFS, nfsClient } from './models-nfs.js';
import { fail, mount } from './models-plugin.js';
import { GPFS, LUSTRE } from './models-striped.js';
import { NEW, withPath } from './support.js';
import views from './views.ranks.js';

function infoOf(comm, path, hints = {}) {
  const file = MpiFile.open(comm, path, { ...NEW, hints });
  const info = file.getInfo();
  file.close();
  return info;
}

const driverOf = (comm, path) => infoOf(comm, path).romio_filesystem_type;
const detected = (comm, path, typeOf) =>
  mount(
    (real) => ({ fileSystemType: (place) => (real.fileSystemType(place), typeOf(place)) }),
    () => driverOf(comm, path),
  );

const PLAIN = ['independent', 'collective'];
const TINY = ['independent, sieved through tiny buffers', 'collective, through tiny buffers and postAll'];

/** The reference files of views.ranks.ts. The job's data thins them out. */
const viewsUnder =
  (prefix, hints, model = () => ({})) =>
  async (comm, mpi, { every }) => {
    const reached = new Int32Array(comm.size);
    await mount(model, () => views(mpi, { names: [...PLAIN, ...TINY], reached, data: { prefix, hints, every } }));
  };

const STRIPES = { striping_unit: 512, striping_factor: 3 };

export default suite({
  'the type of the file system chooses the driver': withPath((comm, path) => {
    const chosen = [0xef53, LUSTRE, GPFS, NFS].map((type) => detected(comm, `${path}${type}`, () => type));
    assert.deepEqual(chosen, ['ufs', 'lustre', 'gpfs', 'nfs']);
  }),
  'NFS on any node means nfs on all': withPath((comm, path) => {
    for (const others of [0xef53, LUSTRE]) {
      assert.equal(
        detected(comm, path, () => (comm.rank === 3 ? NFS : others)),
        'nfs',
      );
    }
  }),
  'a dangling link is followed, and a stale handle tried again': withPath((comm, path) => {
    const elsewhere = join(dirname(path), 'elsewhere');
    if (comm.rank === 0) {
      mkdirSync(elsewhere);
      symlinkSync('elsewhere/target', path);
    }
    let stale = 5;
    const typeOf = (place) => (stale-- > 0 ? fail('ESTALE') : place === elsewhere ? GPFS : 0);
    assert.equal(detected(comm, path, typeOf), 'gpfs');
  }),
  'a prefix outranks the file system, and holds for all ranks': withPath((comm, path) => {
    assert.equal(
      detected(comm, `ufs:${path}`, () => NFS),
      'ufs',
    );
    assert.equal(driverOf(comm, comm.rank === 2 ? `LUSTRE:${path}` : path), 'lustre');
    throwsMpi(() => driverOf(comm, `${comm.rank ? 'nfs' : 'gpfs'}:${path}`), 'MPI_ERR_NOT_SAME', /gpfs: on one.*nfs:/);
    throwsMpi(() => driverOf(comm, `daos:${path}`), 'MPI_ERR_IO', /prefix daos:.*ufs, lustre, gpfs, nfs/);
  }),
  'other text before a colon is part of the path': withPath((comm, path) => {
    assert.equal(driverOf(comm, `${path}-12:30`), 'ufs');
    assert.ok(existsSync(`${path}-12:30`));
    for (const name of ['n:missing', ':missing']) throwsMpi(() => MpiFile.open(comm, name), 'MPI_ERR_NO_SUCH_FILE');
  }),
  'every driver refuses a folder, and an exclusive create of a file that exists': withPath((comm, path) => {
    for (const prefix of ['lustre:', 'gpfs:', 'nfs:']) {
      const open = () => MpiFile.open(comm, prefix + path, { ...NEW, exclusive: true, hints: STRIPES });
      throwsMpi(() => MpiFile.open(comm, prefix + dirname(path)), 'MPI_ERR_BAD_FILE');
      const file = open();
      throwsMpi(open, 'MPI_ERR_FILE_EXISTS');
      file.close();
      if (comm.rank === 0) MpiFile.delete(prefix + path);
    }
  }),
  'on a local disk the geometry comes from the hints': withPath((comm, path) => {
    const { striping_unit, striping_factor } = infoOf(comm, `lustre:${path}`, STRIPES);
    assert.deepEqual([striping_unit, striping_factor], ['512', '3']);
    assert.equal(infoOf(comm, `gpfs:${path}`, STRIPES).striping_unit, '512');
    assert.equal(infoOf(comm, `gpfs:${path}`).striping_unit, String(statSync(path).blksize));
  }),
  'nfs holds a real lock of its descriptor on the bytes that it writes': withPath((comm, path) => {
    if (process.platform !== 'linux') return;
    const held = [];
    const spy = (real) => ({
      write(descriptor, from, offset) {
        held.push(readFileSync(`/proc/self/fdinfo/${descriptor}`, 'latin1'));
        // This would drop a lock that belonged to the process.
        closeSync(openSync(path));
        held.push(readFileSync(`/proc/self/fdinfo/${descriptor}`, 'latin1'));
        return real.write(descriptor, from, offset);
      },
    });
    const offset = 2 ** 32 + 10 * comm.rank;
    mount(spy, () => {
      const file = MpiFile.open(comm, `nfs:${path}`, NEW);
      file.writeAt(offset, new Uint8Array(10));
      file.close();
    });
    assert.equal(held.length, 2);
    for (const text of held) assert.match(text, new RegExp(`OFDLCK +ADVISORY +WRITE .* ${offset} ${offset + 9}\n`));
  }),
  'file views under lustre': viewsUnder('lustre:', STRIPES),
  'file views under gpfs': viewsUnder('gpfs:', STRIPES),
  'file views under nfs, by locks': viewsUnder('', {}, nfsClient()),
  'file views under nfs, by close-to-open': viewsUnder('', {}, nfsClient({ locks: false })),
});
