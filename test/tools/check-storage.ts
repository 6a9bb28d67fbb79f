// Cases for windows and files, written as those of check-messages.ts are.
import { Datatype, MpiFile, Win } from 'tsmpi';

const ints = (length = 2) => new Int32Array(length);
const { BYTE, INT32, FLOAT64 } = Datatype;
const WRITABLE = { access: 'readwrite', create: true };

export const windowCases = {
  'two puts in one fence epoch'(comm, wrong) {
    using win = Win.allocate(comm, Int32Array, 8);
    win.fence();
    win.put(ints(), 0, wrong ? comm.rank : 2 * comm.rank); // error window-conflict
    win.fence();
    win.accumulate(ints(), 0);
    win.fence();
  },
  'a get after a put, with no flush'(comm, wrong) {
    using win = Win.create(comm, ints());
    if (comm.rank !== 1) return;
    win.lock(0);
    win.put(ints(), 0);
    if (!wrong) win.flush(0);
    win.get(ints(), 0); // error window-conflict
    win.unlock(0);
  },
  'shared locks'(comm, wrong) {
    using win = Win.allocate(comm, Int32Array, 2);
    win.lock(0, wrong ? 'shared' : 'exclusive');
    win.put(ints(), 0); // error window-conflict
    win.unlock(0);
  },
  'two origins of one post'(comm, wrong) {
    using win = Win.allocate(comm, Int32Array, 2);
    if (comm.rank > 0) {
      win.start(comm.group.incl([0]));
      win.put(ints(), 0); // error window-conflict
      return win.complete();
    }
    for (const origins of wrong ? [[1, 2]] : [[1], [2]]) {
      win.post(comm.group.incl(origins));
      win.wait();
    }
  },
  'an origin buffer changed'(comm, wrong) {
    using win = Win.allocate(comm, Int32Array, 2);
    const data = ints();
    win.lock(comm.rank);
    win.put(data, comm.rank); // error buffer-changed
    if (!wrong) win.flushLocal(comm.rank);
    data[0] = 1;
    win.unlock(comm.rank);
  },
  'a window never freed'(comm, wrong) {
    const win = Win.allocate(comm, Int32Array, 1); // warning window-left
    if (!wrong) win.free();
  },
};

export const fileCases = {
  'writes that interleave'(comm, wrong, path) {
    using file = MpiFile.open(comm, path, WRITABLE);
    file.setView(4 * comm.rank, INT32, Datatype.resized(INT32, 0, wrong ? 8 : 12));
    file.writeAll(ints(4)); // error file-conflict
  },
  'writes in atomic mode'(comm, wrong, path) {
    using file = MpiFile.open(comm, path, WRITABLE);
    file.setAtomicity(!wrong);
    file.writeAt(0, ints()); // error file-conflict
  },
  'a read after a barrier, with no sync'(comm, wrong, path) {
    using file = MpiFile.open(comm, path, WRITABLE);
    if (comm.rank === 0) file.writeAt(0, ints());
    if (wrong) comm.barrier();
    else file.sync();
    if (comm.rank === 1) file.readAt(0, ints()); // warning file-conflict
  },
  'a read of what setSize added'(comm, wrong, path) {
    using file = MpiFile.open(comm, path, WRITABLE);
    file.setSize(24);
    if (comm.rank !== 1 || !wrong) file.writeAt(8 * comm.rank, ints());
    file.sync();
    file.readAt(0, ints(10)); // error file-unwritten
  },
  'a buffer that is not of etypes'(comm, wrong, path) {
    using file = MpiFile.open(comm, path, WRITABLE);
    file.setView(8 * comm.rank, wrong ? FLOAT64 : INT32);
    file.write(ints()); // error file-type
  },
  'a hole that is not of etypes'(comm, wrong, path) {
    using file = MpiFile.open(comm, path, WRITABLE);
    file.setView(0, INT32, Datatype.hvector(2, 1, wrong ? 6 : 8, INT32)); // error file-type
  },
  'etypes of different extents'(comm, wrong, path) {
    using file = MpiFile.open(comm, path, WRITABLE);
    file.setView(0, Datatype.resized(INT32, 0, wrong && comm.rank === 1 ? 12 : 8)); // error file-view
  },
  'a shared pointer with different views'(comm, wrong, path) {
    using file = MpiFile.open(comm, path, WRITABLE);
    file.setView(wrong ? comm.rank : 4, BYTE);
    file.writeOrdered(ints()); // error file-view
  },
  'independent shared writes with different views'(comm, wrong, path) {
    using file = MpiFile.open(comm, path, WRITABLE);
    for (const disp of [0, wrong ? 100 * comm.rank : 100]) {
      file.sync();
      file.setView(disp + 100, BYTE);
      file.writeShared(ints()); // error file-view
    }
  },
  'a write to where the shared pointer is'(comm, wrong, path) {
    using file = MpiFile.open(comm, path, WRITABLE);
    file.seekShared(16);
    if (comm.rank === 0) file.writeAt(wrong ? 20 : 24, ints());
    if (comm.rank === 1) file.iwriteShared(ints()).wait(); // error file-conflict
  },
  'an ordered write over one that was not synced'(comm, wrong, path) {
    using file = MpiFile.open(comm, path, WRITABLE);
    file.writeAt(8 * (comm.size - 1 - comm.rank), ints());
    if (!wrong) file.sync();
    file.writeOrdered(ints()); // warning file-conflict
    file.sync();
    file.seekShared(0);
    file.readOrderedBegin(ints());
    file.readOrderedEnd();
    file.writeAt(8 * (comm.size - 1 - comm.rank), ints());
  },
  'a shared read of what a shared write skipped'(comm, wrong, path) {
    using file = MpiFile.open(comm, path, WRITABLE);
    file.seekShared(8);
    file.writeShared(ints());
    file.sync();
    file.seekShared(wrong ? 0 : 8);
    file.readShared(ints()); // error file-unwritten
  },
  'a read into a type that names a byte twice'(comm, wrong, path) {
    using file = MpiFile.open(comm, path, WRITABLE);
    const type = Datatype.indexedBlock(1, [0, wrong ? 0 : 1], INT32);
    file.readAt(0, { data: ints(), type, count: 1 }); // error buffer-overlap
  },
  'file calls in different orders'(comm, wrong, path) {
    using file = MpiFile.open(comm, path, WRITABLE);
    if (wrong && comm.rank === 1) file.writeAll(ints(0));
    else file.writeAtAll(0, ints(0)); // error collective-order
  },
  'a sync before the wait'(comm, wrong, path) {
    using file = MpiFile.open(comm, path, WRITABLE);
    const write = file.iwriteAt(8 * comm.rank, ints());
    if (!wrong) write.wait();
    file.sync(); // error file-pending
    write.wait();
  },
  'the buffer of a split write changed'(comm, wrong, path) {
    using file = MpiFile.open(comm, path, WRITABLE);
    const data = ints();
    file.writeAtAllBegin(8 * comm.rank, data); // error buffer-changed
    if (wrong) data[0] = 1;
    file.writeAtAllEnd();
    data[0] = 2;
  },
  'a misspelt hint'(comm, wrong, path) {
    const hints = { [wrong ? 'cb_node' : 'cb_nodes']: 1 };
    MpiFile.open(comm, path, { ...WRITABLE, hints }).close(); // warning file-hint
  },
  'a type in bytes under external32'(comm, wrong, path) {
    using file = MpiFile.open(comm, path, WRITABLE);
    const type = wrong ? Datatype.hvector(2, 1, 8, INT32) : Datatype.vector(2, 1, 2, INT32);
    file.setView(0, INT32, type, 'external32'); // warning file-portability
  },
  'a file deleted while open'(comm, wrong, path) {
    using file = MpiFile.open(comm, path, WRITABLE);
    if (!wrong) file.close();
    if (comm.rank === 0) MpiFile.delete(path); // warning file-deleted
  },
  'a file never closed'(comm, wrong, path) {
    const file = MpiFile.open(comm, path, WRITABLE); // warning file-left
    if (!wrong) file.close();
  },
};
