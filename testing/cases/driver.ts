// What an ADIO driver must do. Files are read back through the driver, which may store them as it likes.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { Datatype, MpiFile, waitAll, type Communicator } from 'tsmpi';
import type { RankCases } from '../rank-suite.js';
import { pattern, range, sameBytes, throwsMpi } from './helpers.js';

interface Subject {
  readonly driver: string;
  readonly folder: string;
  readonly hints?: Readonly<Record<string, string>>;
}

type Open = (options?: Parameters<typeof MpiFile.open>[2]) => MpiFile;

const { BYTE } = Datatype;
const NEW = { access: 'readwrite', create: true } as const;

/** Makes a case that opens a path of its own, through the driver. */
function withFile(body: (comm: Communicator, open: Open) => unknown): RankCases<Subject>[string] {
  return (comm, _, { driver, folder, hints }) => {
    const path = `${driver}:${join(folder, comm.bcastValue(randomUUID()))}`;
    return body(comm, (options = NEW) =>
      MpiFile.open(comm, path, { ...options, hints: { ...hints, ...options.hints } }),
    );
  };
}

/** Closes a file, and checks what a new handle finds in it. */
function expectContents(file: MpiFile, open: Open, expected: Uint8Array): void {
  file.close();
  const again = open({ access: 'read' });
  const found = new Uint8Array(expected.length + 9);
  assert.equal(again.getSize(), expected.length, 'the size of the file');
  assert.equal(again.readAt(0, found).bytes, expected.length, 'the bytes that a read past the end gives');
  sameBytes(found.subarray(0, expected.length), expected, "the file's bytes");
  again.close();
}

/** Lets each rank see what the others wrote. */
function publish(comm: Communicator, file: MpiFile): void {
  file.sync();
  comm.barrier();
  file.sync();
}

function interleaves(collective: boolean, hints: Record<string, string>): RankCases<Subject>[string] {
  return withFile((comm, open) => {
    const [block, blocks] = [37, 301];
    const whole = pattern(block * blocks * comm.size);
    const mine = whole.filter((_, i) => Math.floor(i / block) % comm.size === comm.rank);
    const file = open({ ...NEW, hints });
    file.setView(0, BYTE, Datatype.subarray([comm.size * block], [block], [comm.rank * block], 'C', BYTE));
    file[collective ? 'writeAtAll' : 'writeAt'](0, mine);
    publish(comm, file);
    const back = new Uint8Array(mine.length);
    file[collective ? 'readAtAll' : 'readAt'](0, back);
    sameBytes(back, mine);
    expectContents(file, open, whole);
  });
}

export const driverCases: RankCases<Subject> = {
  'writes of every size, at any offset, are there after closing': withFile((comm, open) => {
    const sizes = [0, 1, 511, 4096, 4097, 70_001, 1_100_003].flatMap((size) => range(comm.size).map(() => size));
    const whole = pattern(sizes.reduce((a, b) => a + b));
    const file = open();
    let offset = 0;
    for (const [i, size] of sizes.entries()) {
      const part = whole.subarray(offset, offset + size);
      if (i % comm.size === comm.rank) assert.equal(file.writeAt(offset, part).bytes, size);
      offset += size;
    }
    expectContents(file, open, whole);
  }),

  'a missing file, and one that must be new, are errors on every rank': withFile((_, open) => {
    throwsMpi(() => open({ access: 'read' }), 'MPI_ERR_NO_SUCH_FILE');
    open({ ...NEW, exclusive: true }).close();
    throwsMpi(() => open({ ...NEW, exclusive: true }), 'MPI_ERR_FILE_EXISTS');
    open({ access: 'write', deleteOnClose: true }).close();
    throwsMpi(() => open({ access: 'read' }), 'MPI_ERR_NO_SUCH_FILE');
  }),

  'setSize cuts and extends, and preallocate keeps what is there': withFile((comm, open) => {
    const file = open();
    if (comm.rank === 1) file.writeAt(0, pattern(9000));
    publish(comm, file);
    file.setSize(5001);
    file.preallocate(100);
    assert.equal(file.getSize(), 5001);
    assert.equal(file.readAt(6000, new Uint8Array(8)).bytes, 0);
    comm.barrier();
    file.preallocate(20_000);
    const kept = new Uint8Array(5001);
    file.readAt(0, kept);
    sameBytes(kept, pattern(5001));
    assert.equal(file.getSize(), 20_000);
    comm.barrier();
    file.setSize(30_000);
    assert.equal(file.getSize(), 30_000);
    file.close();
  }),

  'after sync, a rank sees new bytes where it has read old ones': withFile((comm, open) => {
    const file = open();
    const found = new Uint8Array(5000);
    for (let writer = 0; writer < comm.size; writer++) {
      if (comm.rank === writer) file.writeAt(3, pattern(5000, writer));
      publish(comm, file);
      file.readAt(3, found);
      sameBytes(found, pattern(5000, writer));
      publish(comm, file);
    }
    file.close();
  }),

  "interleaved independent writes keep each other's bytes": interleaves(false, {}),
  'interleaved collective calls work as the driver chooses': interleaves(true, {}),
  'interleaved collective calls work through several aggregators, in rounds': interleaves(true, {
    romio_cb_write: 'enable',
    romio_cb_read: 'enable',
    cb_config_list: '*:*',
    cb_buffer_size: '4096',
  }),

  'nonblocking calls complete by wait and by await': withFile(async (comm, open) => {
    const [half, file] = [50_001, open()];
    const whole = pattern(2 * half * comm.size);
    const starts = [2 * half * comm.rank, 2 * half * comm.rank + half];
    waitAll(starts.map((start) => file.iwriteAt(start, whole.subarray(start, start + half))));
    const back = new Uint8Array(2 * half);
    await file.ireadAt(starts[0], back);
    sameBytes(back, whole.subarray(starts[0], starts[0] + 2 * half));
    expectContents(file, open, whole);
  }),

  'ordered writes follow each other': withFile((comm, open) => {
    const file = open();
    const whole = pattern(2 * 333 * comm.size);
    for (const turn of [comm.rank, comm.size + comm.rank])
      file.writeOrdered(whole.subarray(333 * turn, 333 * turn + 333));
    expectContents(file, open, whole);
  }),

  'in atomic mode a reader sees one whole write, without sync': withFile((comm, open) => {
    const file = open();
    const data = new Uint8Array(20_000);
    file.setAtomicity(true);
    for (let round = 1; round <= 5; round++) {
      file.writeAt(0, data.fill(round * 40 + (comm.rank % 40)));
      comm.barrier();
      file.readAt(0, data);
      assert.ok(data[0] >= round * 40 && data.every((byte) => byte === data[0]), 'a read is stale, or mixes writes');
      comm.barrier();
    }
    file.close();
  }),

  'offsets past 4 GiB are exact': withFile((comm, open) => {
    const file = open();
    const found = new Uint8Array(100);
    for (const far of [0, 1]) file.writeAt(far * 2 ** 32 + 100 * comm.rank, pattern(100, 2 * comm.rank + far));
    publish(comm, file);
    assert.equal(file.getSize(), 2 ** 32 + 100 * comm.size);
    for (const far of [0, 1]) {
      file.readAt(far * 2 ** 32, found);
      sameBytes(found, pattern(100, far));
    }
    file.close();
  }),
};
