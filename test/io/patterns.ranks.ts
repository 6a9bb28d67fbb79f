// Random views and hints against a byte-by-byte model, and the choice of kernels. It needs the plugins of strangers.ts.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Datatype, MpiFile } from 'tsmpi';
import { eventsOf, pattern, sameBytes, suite } from '../support/suite.js';
import { contentsOf, interleaved, NEW, setContents, withPath } from './support.js';

const { BYTE } = Datatype;
const toggle = fc.constantFrom('automatic', 'enable', 'disable');
const bufferSize = fc.constantFrom(7, 32, 100, 5000);

const scenario = (ranks) =>
  fc.record({
    // Stretches of the file, each one rank's or nobody's. The pattern repeats.
    stretches: fc.array(fc.tuple(fc.integer({ min: -1, max: ranks - 1 }), fc.integer({ min: 1, max: 20 })), {
      minLength: 1,
      maxLength: 40,
      size: 'max',
    }),
    parts: fc.array(fc.tuple(fc.nat(30), fc.nat(90)), { minLength: ranks, maxLength: ranks }),
    disp: fc.nat(50),
    prefill: fc.nat(2000),
    spaced: fc.boolean(),
    driver: fc.constantFrom('ufs', 'cyclic'),
    call: fc.constantFrom('?At', '?AtAll', '?AtAll', 'i?AtAll'),
    hints: fc.record({
      cb_buffer_size: bufferSize,
      ind_rd_buffer_size: bufferSize,
      ind_wr_buffer_size: bufferSize,
      cb_nodes: fc.nat(ranks),
      striping_unit: fc.constantFrom(0, 48),
      romio_cb_read: toggle,
      romio_cb_write: toggle,
      romio_ds_read: toggle,
      romio_ds_write: toggle,
      tsmpi_cb_kernel: fc.oneof(fc.constant('automatic'), fc.constantFrom('pairwise', 'balancedSpreadOut', 'twoLayer')),
    }),
  });

function check(comm, path, { stretches, parts, disp, prefill, spaced, driver, call, hints }) {
  const owners = stretches.flatMap(([owner, length]) => Array(length).fill(owner));
  const bytesOf = (rank) => owners.flatMap((owner, at) => (owner === rank ? [at] : []));
  const countOf = (rank) => (bytesOf(rank).length > 0 ? parts[rank][1] : 0);
  const expected = Array(prefill).fill(0xee);
  parts.forEach(([offset], rank) => {
    const own = bytesOf(rank);
    pattern(countOf(rank), rank).forEach((value, i) => {
      expected[disp + Math.floor((offset + i) / own.length) * owners.length + own[(offset + i) % own.length]] = value;
    });
  });

  setContents(comm, path, new Uint8Array(prefill).fill(0xee));
  using file = MpiFile.open(comm, `${driver}:${path}`, { ...NEW, hints });
  file.setView(disp, BYTE, Datatype.resized(Datatype.indexedBlock(1, bytesOf(comm.rank), BYTE), 0, owners.length));
  const count = countOf(comm.rank);
  const transfer = (operation, data) => {
    const buffer = { data, type: Datatype.resized(BYTE, 0, data.BYTES_PER_ELEMENT), count };
    const outcome = file[call.replace('?', operation)](parts[comm.rank][0], buffer);
    assert.equal((outcome.wait?.() ?? outcome).bytes, count);
    return data;
  };
  const Values = spaced ? Uint16Array : Uint8Array;
  const values = transfer('write', Values.from(pattern(count, comm.rank)));
  sameBytes(contentsOf(comm, path), Uint8Array.from(expected));
  sameBytes(transfer('read', new Values(count)), values);
}

/** The kernel of a collective write in which each rank has `blocks` blocks. */
function kernelFor(comm, path, mpi, block, blocks, hints) {
  using file = MpiFile.open(comm, path, { ...NEW, hints: { romio_cb_write: 'enable', cb_buffer_size: 100, ...hints } });
  file.setView(0, BYTE, interleaved(comm, block));
  const events = eventsOf(mpi, () => file.iwriteAll(pattern(block * blocks)).wait());
  return comm.bcastValue(events.find(({ type }) => type === 'file')?.kernel);
}

export default suite({
  'any view, hints and domains give the bytes of the model': withPath((comm, path, _, { numRuns }) => {
    for (const sample of fc.sample(scenario(comm.size), { seed: 7, numRuns })) {
      try {
        check(comm, path, sample);
      } catch (cause) {
        throw new Error(`${cause.message} in ${JSON.stringify(sample)}`, { cause });
      }
    }
  }),

  'the kernel follows the number of ranks that meet in a window': withPath((comm, path, mpi) => {
    const several = comm.allgatherValue(mpi.node).some((node) => node !== mpi.node);
    assert.equal(kernelFor(comm, path, mpi, 200, 1, {}), 'postAll');
    assert.equal(kernelFor(comm, path, mpi, 4, 50, { cb_nodes: 2 }), several ? 'twoLayer' : 'balancedSpreadOut');
    assert.equal(kernelFor(comm, path, mpi, 4, 50, { cb_config_list: '*:*' }), several ? 'twoLayer' : 'spreadOut');
    assert.equal(kernelFor(comm, path, mpi, 4, 50, { cb_nodes: 1 }), 'forOneAggregator');
  }),

  'a tool sees the calls of the program, and not those inside them': withPath(async (comm, path) => {
    const seen = (globalThis.callsSeen = []);
    const file = MpiFile.open(comm, path, NEW);
    file.setView(0, BYTE, interleaved(comm, 4));
    await file.iwriteAll(pattern(400));
    file.close();
    assert.deepEqual(seen, ['open', 'setView', 'iwriteAll', 'then', 'close']);
    delete globalThis.callsSeen;
  }),
});
