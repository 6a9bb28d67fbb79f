// Hints on 4 ranks and 2 nodes, under the hints file and the patterns of hints.test.ts.
import assert from 'node:assert/strict';
import { Datatype, MpiFile } from 'tsmpi';
import { eventsOf, suite, throwsMpi } from '../support/suite.js';
import { interleaved, NEW, withPath } from './support.js';

function opened(comm, path, hints, use = (file) => file.getInfo()) {
  const file = MpiFile.open(comm, path, { ...NEW, hints });
  try {
    return use(file);
  } finally {
    file.close();
  }
}

const has = (info, expected) => assert.deepEqual({ ...info, ...expected }, info);

/** The ranks that reach the file in a collective write. */
const writers = (comm, path, mpi, hints) =>
  opened(comm, path, { romio_cb_write: 'enable', ...hints }, (file) => {
    file.setView(0, Datatype.BYTE, interleaved(comm, 4));
    const wrote = eventsOf(mpi, () => file.writeAll(new Uint8Array(64))).some(({ type }) => type === 'file');
    return comm.allgatherValue(wrote).flatMap((did, rank) => (did ? rank : []));
  });

export default suite({
  'the variable outranks the program, which outranks the file': withPath((comm, path) => {
    has(opened(comm, path, {}), { cb_buffer_size: '1024', ind_rd_buffer_size: '2048', read_density: '0.5' });
    has(opened(comm, path, { cb_buffer_size: 77 }), { cb_buffer_size: '77' });
    opened(comm, `${path}.chk`, { cb_buffer_size: 77 }, (file) => {
      file.setInfo({ cb_buffer_size: 78, ind_rd_buffer_size: 79 });
      has(file.getInfo(), { cb_buffer_size: '4096', ind_rd_buffer_size: '79', cb_config_list: 'nowhere:1,*:*' });
    });
  }),
  'the first pattern that fits counts': withPath((comm, path) => {
    const names = ['.chk', '.chk2', '-7b', '-7', '-x7', '-xx', ',*', ',y'];
    const sizes = names.map((name) => opened(comm, path + name, {}).cb_buffer_size);
    assert.deepEqual(sizes, ['4096', '1024', '11', '1024', '12', '1024', '13', '1024']);
  }),
  'ranks may hold different keys': withPath((comm, path) => {
    const own = [{}, { cb_nodes: 1, mine: 'x' }, { romio_ds_read: 'DISABLE' }, { cb_nodes: '1', constructor: 1 }];
    opened(comm, path, own[comm.rank], (file) => {
      file.setInfo(comm.rank === 3 ? { write_density: 0.25 } : {});
      const info = file.getInfo();
      has(info, { cb_nodes: '1', romio_ds_read: 'disable', write_density: '0.25' });
      assert.ok(!('mine' in info));
    });
  }),
  'a bad or differing value fails on all ranks': withPath((comm, path) => {
    const open = (hints, prefix = '') => opened(comm, prefix + path, hints);
    throwsMpi(() => open({ cb_nodes: comm.rank }), 'MPI_ERR_NOT_SAME', /cb_nodes is 0 on one rank and 1/);
    throwsMpi(
      () => open(comm.rank === 2 ? { romio_cb_read: 'on' } : {}),
      'MPI_ERR_INFO_VALUE',
      /romio_cb_read.*enable/,
    );
    throwsMpi(() => open({ striping_factor: 2001 }, 'lustre:'), 'MPI_ERR_INFO_VALUE', /striping_factor.*2000/);
    throwsMpi(() => open({ cb_config_list: '*:x' }), 'MPI_ERR_INFO_VALUE', /host:count/);
    throwsMpi(() => open({ cb_config_list: 'nowhere' }), 'MPI_ERR_INFO_VALUE', /picks no rank/);
  }),
  'what getInfo gives can be passed back, under every driver': withPath((comm, path) => {
    for (const name of ['ufs:', 'lustre:', 'gpfs:', 'nfs:'].map((prefix) => prefix + path)) {
      const info = opened(comm, name, {}, (file) => (file.setInfo(file.getInfo()), file.getInfo()));
      assert.deepEqual(opened(comm, name, info), info);
    }
  }),
  "a driver's geometry cannot change after the open": withPath((comm, path) => {
    opened(comm, `lustre:${path}`, { striping_unit: '64k' }, (file) => {
      file.setInfo({ striping_unit: 5, striping_factor: 5 });
      has(file.getInfo(), { striping_unit: '65536', striping_factor: '0' });
    });
  }),
  'switches stand for other hints': withPath((comm, path) => {
    const info = opened(comm, path, { collective_buffering: false, romio_cb_read: 'enable' });
    has(info, { romio_cb_read: 'enable', romio_cb_write: 'disable' });
    has(opened(comm, path, { romio_no_indep_rw: true }), { romio_cb_write: 'enable' });
  }),
  'cb_config_list and cb_nodes pick the aggregators': withPath((comm, path, mpi) => {
    const picks = (hints) => writers(comm, path, mpi, hints);
    assert.deepEqual(picks({}), [0, 2]);
    assert.deepEqual(picks({ cb_config_list: '*:*', cb_nodes: 3 }), [0, 1, 2]);
    assert.deepEqual(picks({ cb_config_list: `nowhere:0,${mpi.getProcessorName()}:2,*:0` }), [0, 1, 2, 3]);
    assert.deepEqual(picks({ cb_nodes: 99 }), [0, 2]);
  }),
});
