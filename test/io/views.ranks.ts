// The files that MPICH and Open MPI write through 120 sets of views. The job needs 4 ranks or more. Its data may give a
// driver's `prefix`, `hints`, and `every`, to run only every so many of the sets in each case.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Datatype, MpiFile } from 'tsmpi';
import { build } from '../datatypes/model.js';
import { suite } from '../support/suite.js';
import { setContents, withPath } from './support.js';

const SETS = readFileSync(new URL('file-views.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map(JSON.parse);
const TINY = { cb_buffer_size: 250, ind_rd_buffer_size: 101, ind_wr_buffer_size: 101 };
const AGGREGATED = { romio_cb_read: 'enable', romio_cb_write: 'enable' };

const CALLS = {
  independent: (file, operation, offset, values) => file[`${operation}At`](offset, values),
  collective: (file, operation, offset, values) => file[`${operation}AtAll`](offset, values),
  nonblocking: (file, operation, offset, values) => file[`i${operation}At`](offset, values).wait(),
  nonblockingCollective: (file, operation, offset, values) => file[`i${operation}AtAll`](offset, values).wait(),
};

/** The sets lie side by side in one file, as opening it costs more than a set does. None grows its part. */
function check(comm, path, sets, call, { prefix = '', hints }) {
  const [{ prefill }] = sets;
  setContents(comm, path, Buffer.alloc(prefill * sets.length, 0xee));
  const file = MpiFile.open(comm, prefix + path, { access: 'readwrite', hints });
  sets.forEach(({ disp, datarep, ranks }, place) => {
    const { filetype, offset, count } = ranks[comm.rank];
    const values = Int32Array.from({ length: count }, (_, i) => (comm.rank + 1) * 1000000 + i);
    file.setView(place * prefill + disp, Datatype.INT32, build(filetype), datarep);
    assert.equal(call(file, 'write', offset, values).count, count);
    const back = new Int32Array(count);
    assert.equal(call(file, 'read', offset, back).count, count);
    assert.deepEqual(back, values);
  });
  file.close();
  if (comm.rank !== 0) return;
  const bytes = readFileSync(path);
  assert.equal(bytes.length, prefill * sets.length);
  sets.forEach((set, place) => {
    const part = bytes.subarray(place * prefill, place * prefill + set.fileSize);
    assert.equal(createHash('sha256').update(part).digest('hex'), set.fileSha256, `line ${SETS.indexOf(set) + 1}`);
  });
}

let cases = 0;

function everySet(call, hints = {}) {
  const turn = cases++;
  return withPath((comm, path, mpi, data = {}) => {
    const { every = 1 } = data;
    const sets = SETS.filter((_, i) => (i + turn) % every === 0);
    for (const size of new Set(sets.map(({ ranks }) => ranks.length))) {
      assert.ok(size <= comm.size, `a set needs ${size} ranks`);
      // The middle ranks, so that even a set of two spans the nodes of a job that has two.
      const team = comm.split(Math.abs(2 * comm.rank - comm.size + 0.5) < size ? 0 : undefined, -comm.rank);
      const options = { ...data, hints: { ...hints, ...data.hints } };
      const ofSize = sets.filter(({ ranks }) => ranks.length === size);
      if (team) check(team, path, ofSize, call, options);
      team?.free();
      comm.barrier();
    }
  });
}

const KERNELS = ['postAll', 'pairwise', 'spreadOut', 'balancedSpreadOut', 'twoLayer'];
const SIEVED = { romio_ds_read: 'enable', romio_ds_write: 'enable' };

export default suite({
  independent: everySet(CALLS.independent),
  'independent, sieved through tiny buffers': everySet(CALLS.independent, { ...TINY, ...SIEVED }),
  nonblocking: everySet(CALLS.nonblocking),
  collective: everySet(CALLS.collective),
  'collective, with holes rewritten': everySet(CALLS.collective, { ...AGGREGATED, ...SIEVED, cb_buffer_size: 1000 }),
  'nonblocking collective': everySet(CALLS.nonblockingCollective, { cb_nodes: 1 }),
  ...Object.fromEntries(
    KERNELS.map((kernel, i) => [
      `collective, through tiny buffers and ${kernel}`,
      everySet(CALLS.collective, { ...TINY, ...AGGREGATED, tsmpi_cb_kernel: kernel, cb_nodes: 2 + (i % 3) }),
    ]),
  ),
});
