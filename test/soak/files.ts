// Every rank keeps a model of the whole file, which is at last compared with what Node reads.
import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Datatype, MpiFile } from 'tsmpi';
import { Area, bytesOf, sameBytes, spread } from './area.js';
import { range, sum } from './random.js';
import { derive } from './rank.js';

const { INT32 } = Datatype;
const WORD = 4;
const HINTS = {
  cb_buffer_size: [1000, '16k', '100k'],
  cb_config_list: ['*:*', '*:2'],
  cb_nodes: [1, 2, 3],
  romio_cb_read: ['enable', 'enable', 'disable'],
  romio_cb_write: ['enable', 'enable', 'disable'],
  romio_ds_read: ['enable', 'disable'],
  romio_ds_write: ['enable', 'disable'],
  ind_rd_buffer_size: [999, '32k'],
  ind_wr_buffer_size: [999, '32k'],
  tsmpi_cb_kernel: ['postAll', 'pairwise', 'spreadOut', 'balancedSpreadOut', 'twoLayer'],
  striping_unit: ['64k'],
};

/** Deals a stretch of the file to the ranks in runs, as tiles that repeat. A rank may get nothing. */
function deal(random, size, words) {
  const longest = Math.min(random.pick([2, 30, 3000, 80_000]), words >> 4);
  const regular = random.chance(0.4);
  const runs = range(size, () => []);
  let span = 0;
  for (let run = 0; run < (regular ? size : 12); run++) {
    const length = regular ? Math.ceil(longest / size) : random.between(1, longest);
    runs[regular ? run : random.below(size)].push([span, length]);
    span += length + (regular ? 0 : random.below(2));
  }
  const disp = WORD * random.below(words >> 3);
  const tiles = Math.min(random.between(1, Math.floor((words - disp / WORD) / span)), 3000);
  return runs.map((own) => ({ runs: own, span, disp, length: tiles * sum(own.map(([, length]) => length)) }));
}

function setView(file, { runs, span, disp }, datarep = 'native') {
  const [starts, lengths] = [0, 1].map((column) => runs.map((run) => run[column]));
  const type = runs.length === 0 ? INT32 : Datatype.resized(Datatype.indexed(lengths, starts, INT32), 0, span * WORD);
  file.setView(disp, INT32, type, datarep);
}

const inFile = (bytes, datarep) => (datarep === 'native' ? bytes : Buffer.from(bytes).swap32());

function viewed(model, view) {
  const bytes = new Uint8Array(view.length * WORD);
  spread(view, WORD, bytes, model, view.disp, true);
  return bytes;
}

/** Reads or writes the start of the view, by any call that can. */
async function* transfer({ rank, file }, random, verb, area, length) {
  const collective = random.chance(0.6);
  const form = random.pick(['blocking', 'nonblocking', collective ? 'split' : 'nonblocking']);
  const [place, offset] = random.pick([
    ['At', [0]],
    ['', []],
  ]);
  const name = verb + place + (collective ? 'All' : '');
  let outcome = file[{ blocking: name, nonblocking: `i${name}`, split: `${name}Begin` }[form]](...offset, area.buffer);
  yield;
  if (form === 'split') outcome = file[`${name}End`]();
  if (form === 'nonblocking') [outcome] = await rank.finish([outcome]);
  assert.equal(outcome.bytes, length * WORD, `Wrong count from ${name}.`);
  area.retire(`the buffer of a ${form} ${name}`);
  rank.counts.files++;
}

function settle({ file, comm }) {
  file.sync();
  comm.barrier();
  file.sync();
}

async function* write(trial, random) {
  const { rank, comm, file, model } = trial;
  const datarep = random.pick(['native', 'native', 'native', 'external32']);
  const views = deal(random.fork(), comm.size, model.length / WORD);
  const data = views.map(({ length }, writer) => random.at(writer).bytes(length * WORD));
  views.forEach((view, writer) => spread(view, WORD, inFile(data[writer], datarep), model, view.disp));
  const view = views[comm.rank];
  setView(file, view, datarep);
  yield* transfer(trial, random, 'write', Area.of(rank, Int32Array, view.length).write(data[comm.rank]), view.length);
}

async function* read(trial, random) {
  const { rank, comm, file, model } = trial;
  const datarep = random.pick(['native', 'native', 'native', 'external32']);
  const view = deal(random.fork(), comm.size, model.length / WORD)[comm.rank];
  setView(file, view, datarep);
  const area = Area.of(rank, Int32Array, view.length).expect(inFile(viewed(model, view), datarep));
  yield* transfer(trial, random, 'read', area, view.length);
}

/** Records go to the shared pointer: first one from each rank in order, then several in whatever order they come. */
async function* sharedPointer(trial, random) {
  const { rank, comm, file, model } = trial;
  const each = random.between(1, 5);
  const words = random.between(2, Math.floor(model.length / WORD / comm.size / (each + 1)));
  const record = (writer, index) => random.at(writer, index).bytes(words * WORD);
  const [bytes, ranks] = [words * WORD, range(comm.size)];
  const areas = range(each + 1, (index) => Area.of(rank, Int32Array, words).write(record(comm.rank, index)));
  file.setView(0, INT32);
  file.writeOrdered(areas[0].buffer);
  ranks.forEach((writer) => model.set(record(writer, 0), writer * bytes));
  comm.barrier();
  const waits = rank.own.chance(0.5);
  const outcomes = areas.slice(1).map(({ buffer }) => (waits ? file.writeShared(buffer) : file.iwriteShared(buffer)));
  yield;
  if (!waits) await rank.finish(outcomes);
  settle(trial);
  assert.equal(file.getPositionShared(), words * comm.size * (each + 1), 'Wrong shared pointer.');
  const queues = ranks.map((writer) => range(each, (index) => record(writer, index + 1)));
  for (let index = comm.size; index < comm.size * (each + 1); index++) {
    const got = new Int32Array(words);
    file.readAt(index * words, got);
    const queue = queues.find(([next]) => next !== undefined && Buffer.compare(next, bytesOf(got)) === 0);
    assert.ok(queue, `Wrong bytes in record ${index} at the shared pointer.`);
    model.set(queue.shift(), index * bytes);
  }
  file.seekShared(0, 'set');
  const area = Area.of(rank, Int32Array, words).expect(record(comm.rank, 0));
  file.readOrdered(area.buffer);
  area.check('readOrdered');
  rank.counts.files += each + 2;
}

/** All write and read the same scattered bytes at once. Each read must find the whole of one write. */
async function* atomicMode({ rank, comm, file, model }, random) {
  const [view] = deal(random.fork(), 1, model.length / WORD);
  const versions = range(comm.size, (writer) => random.at(writer).bytes(view.length * WORD));
  const whoWrote = () => {
    const got = new Int32Array(view.length);
    file.readAt(0, got);
    const writer = versions.findIndex((version) => Buffer.compare(version, bytesOf(got)) === 0);
    assert.ok(writer >= 0, 'Wrong bytes in atomic mode: a read found no whole write.');
    return writer;
  };
  setView(file, view);
  file.setAtomicity(true);
  const area = Area.of(rank, Int32Array, view.length).write(versions[comm.rank]);
  for (let left = 3; left > 0; left--) {
    file.writeAt(0, area.buffer);
    whoWrote();
    rank.counts.files += 2;
  }
  yield;
  comm.barrier();
  spread(view, WORD, versions[whoWrote()], model, view.disp);
  file.setAtomicity(false);
}

async function* file(rank, random) {
  const comm = await derive(rank, random);
  const path = join(rank.folder, `${random.seed}-${comm.bcastValue(rank.mpi.world.rank)}`);
  const chosen = Object.entries(HINTS).filter(() => random.chance(0.4));
  const hints = Object.fromEntries(chosen.map(([key, values]) => [key, random.pick(values)]));
  const driver = random.pick(['ufs', 'ufs', 'nfs', 'lustre', 'gpfs']);
  const file = MpiFile.open(comm, `${driver}:${path}`, { access: 'readwrite', create: true, hints });
  const trial = { rank, comm, file, model: new Uint8Array(random.pick([16_384, 200_000, 2 ** 21])) };
  file.setSize(trial.model.length);
  for (let left = random.between(3, 8); left > 0; left--) {
    const phase = random.pick([write, write, write, read, read, sharedPointer, atomicMode]);
    yield* phase(trial, random.fork());
    settle(trial);
  }
  file.close();
  if (comm.rank === 0) {
    sameBytes(readFileSync(path), trial.model, `a file of ${driver} with the hints ${JSON.stringify(hints)}`);
    rmSync(path);
  }
  comm.free();
}

export const FILES = [file];
