// One rank's read or write, a window of the file at a time. A window whose runs are close together is sieved: moved in
// one piece, holes and all. Any other gets a call for each run.
import { Region, type PoolBlock, type RequestScript } from '../core/index.js';
import type { Access, Operation } from './access.js';
import { finish } from './agreement.js';
import type { OpenFile } from './open-file.js';
import { buffers, type Purpose } from './storage.js';
import { copyStream, Runs } from './views/runs.js';

const DIRECT: Purpose = { method: 'direct' };
const SIEVE: Purpose = { method: 'sieve' };
/** About the most runs that are listed at a time. */
const RUNS_AT_ONCE = 2 ** 18;
/** Memory with gaps is packed before the other thread sees it; this much at a time, if the hints allow less. */
const BACKGROUND_STAGE = 16 * 2 ** 20;
/** The hinted density under which nothing is gained by looking for runs to merge. */
export const SPARSE = 0.1;

/** The widest mean distance between runs at which sieving is the faster way. A write moves its window twice. */
export function sieveReach({ comm, host, mode, hints, driver }: OpenFile, operation: Operation): number {
  const toggle = hints[`romio_ds_${operation}`];
  if (toggle === 'disable' || hints.use_only_contig_io || (operation === 'write' && !driver.rewritesHoles)) return 0;
  if (toggle === 'enable') return Infinity;
  // The locks are the file's own, so they would not keep out ranks that opened it on another communicator.
  if (operation === 'write' && comm.size < host.mpi.world.size && !mode.uniqueOpen) return 0;
  const density = hints[`${operation}_density`];
  return density > 0 && density < SPARSE ? 0 : driver.callCost / (operation === 'write' ? 2 : 1);
}

/** The same as `independent`, for a blocking call outside atomic mode. One plain run needs none of its steps. */
export function moveAlone(file: OpenFile, access: Access): number {
  const { operation, view, stream } = access;
  const plain = view.contiguous && stream.dense && !(file.writersLock && operation === 'write');
  return plain
    ? file.storage.moveRun(operation, stream, access.start, DIRECT)
    : finish(independent(file, access, false));
}

/** Returns the bytes moved. `locked` says that the caller has kept other writers out of the whole span. */
export function* independent(file: OpenFile, access: Access, locked: boolean): RequestScript<number> {
  const { operation, view, stream, position, background } = access;
  const { hints, driver } = file;
  const bufferBytes = operation === 'read' ? hints.ind_rd_buffer_size : hints.ind_wr_buffer_size;
  const barred =
    view.contiguous || view.overlapping || (operation === 'write' && (background || !(locked || file.writersLock)));
  let reach = barred ? 0 : sieveReach(file, operation);
  // The other thread is given all at once if it can be, so that it needs no more attention from this one.
  if (background && view.meanStride > reach) reach = 0;
  const mostAtOnce = Math.min(
    Math.ceil(RUNS_AT_ONCE * view.meanRun),
    stream.dense ? Infinity : Math.max(bufferBytes, background ? BACKGROUND_STAGE : 0),
  );

  const guard = operation === 'write' && file.writersLock && !locked && !background ? file.coordination : undefined;

  let moved = 0;
  while (moved < stream.bytes) {
    const from = position + moved;
    let to = Math.min(position + stream.bytes, from + mostAtOnce);
    if (reach > 0) {
      const start = view.offsetOf(from);
      const room = driver.boundary > 0 ? driver.boundary - (start % driver.boundary) : Infinity;
      to = Math.min(to, view.positionOf(start + Math.min(bufferBytes, room)));
    }
    const runs = view.runs(from, to);
    const data = stream.slice(moved, runs.bytes);
    const dense = reach > 0 && runs.count > 1 && (runs.end - runs.start) / runs.count <= reach;
    guard?.lock(runs.start, runs.end, dense);
    try {
      const sieved = dense && (operation === 'read' || (file.backlog.idle && (guard?.allWritersLock() ?? true)));
      const step = yield* sieved ? sieve(file, access, data, runs, locked) : direct(file, access, data, runs);
      moved += step;
      if (step < runs.bytes) break;
    } finally {
      guard?.unlock();
    }
  }
  return moved;
}

function* direct(
  { storage }: OpenFile,
  { operation, background }: Access,
  data: Region,
  runs: Runs,
): RequestScript<number> {
  if (data.dense) return yield* storage.move(operation, data, runs, DIRECT, background);
  return yield* withBuffer(data.bytes, function* (_, packed) {
    if (operation === 'write') copyStream(packed, data);
    const moved = yield* storage.move(operation, packed, runs, DIRECT, background);
    if (operation === 'read') copyStream(data.slice(0, moved), packed.slice(0, moved));
    return moved;
  });
}

function sieve(
  { storage, driver }: OpenFile,
  access: Access,
  data: Region,
  runs: Runs,
  locked: boolean,
): RequestScript<number> {
  const { start, end } = runs;
  return withBuffer(end - start, function* (buffer, window) {
    if (access.operation === 'write') {
      const rewrite = (): void => {
        storage.fetch(window, start, SIEVE);
        runs.copy('write', data, buffer, start);
        storage.moveRun('write', window, start, SIEVE);
      };
      if (locked) rewrite();
      else driver.coherently('write', rewrite);
      return runs.bytes;
    }
    const { view, background } = access;
    const got = yield* storage.move('read', window, Runs.single(start, end - start), SIEVE, background);
    const moved = view.positionOf(start + got) - view.positionOf(start);
    runs.copy('read', data.slice(0, moved), buffer, start);
    return moved;
  });
}

function* withBuffer(
  bytes: number,
  use: (buffer: PoolBlock, whole: Region) => RequestScript<number>,
): RequestScript<number> {
  const buffer = buffers().take(bytes);
  try {
    return yield* use(buffer, Region.over(buffer.memory.u8, buffer.at, bytes));
  } finally {
    buffers().give(buffer);
  }
}
