// Two-phase I/O: in one phase the ranks trade data with the aggregators, and in the other those move it to or from the
// file.
import type { PoolBlock, RequestScript } from '../../core/index.js';
import type { Access } from '../access.js';
import type { OpenFile } from '../open-file.js';
import { buffers, type Purpose } from '../storage.js';
import { serveWindow } from './aggregator.js';
import { Rounds, type Round } from './rounds.js';
import { Schedule } from './schedule.js';
import { patternOf, type Survey } from './survey.js';

const IN_SHARED_MEMORY: Purpose = { method: 'twoPhase' };

/** Returns the bytes of this rank's stream that were moved, unless some rank failed. That rank throws. */
export function* twoPhase(file: OpenFile, access: Access, found: Survey): RequestScript<number> {
  const { hints, driver, host } = file;
  const domains = driver.domains(found);
  const half = Math.floor(hints.cb_buffer_size / 2);
  // Shared buffers take a while to make, so the call must be able to fill one.
  const shared =
    host.nodes.length === 1 &&
    !access.background &&
    hints.tsmpi_cb_kernel === 'automatic' &&
    half > 0 &&
    found.bytes >= hints.cb_buffer_size &&
    file.sharedBuffers.provide(file.comm, [...new Set(domains.map(({ aggregator }) => aggregator))], half);
  const schedules = Schedule.of(domains, shared ? half : hints.cb_buffer_size);
  const [name, kernel] = file.kernels.choose(hints.tsmpi_cb_kernel, patternOf(file, found, schedules));
  const rounds = new Rounds(file, access, schedules, kernel);
  let buffer: PoolBlock | undefined;
  try {
    if (access.operation === 'read') access.cut(access.view.positionOf(driver.size()) - access.position);
    if (!shared && rounds.place >= 0) buffer = buffers().take(schedules[rounds.place].widest);
  } catch (error) {
    rounds.fail(error);
  }
  yield* shared ? throughSharedMemory(rounds) : byMessages(rounds, buffer, { method: 'twoPhase', kernel: name });
  if (buffer) buffers().give(buffer);
  if (rounds.failure) throw rounds.failure;
  return access.stream.bytes;
}

function* byMessages(rounds: Rounds, buffer: PoolBlock | undefined, purpose: Purpose): RequestScript {
  const { access, place } = rounds;
  const { rank } = rounds.file.comm;
  const writing = access.operation === 'write';
  const nothing = access.stream.slice(0, 0);
  while (!rounds.over) {
    const round = yield* rounds.next();
    if (round === undefined) return;
    const { pieces, wanted } = round;
    if (buffer && !writing) yield* serveWindow(rounds, round, buffer, purpose);
    const own = pieces[place];
    const served = wanted.map((runs, peer) =>
      runs.bytes > 0 && peer !== rank ? runs.within(buffer!, own.origin) : nothing,
    );
    const trade = rounds.exchange(
      writing,
      pieces.map(({ data }) => data),
      served,
    );
    if (buffer) own.runs.copy(access.operation, own.data, buffer, own.origin);
    yield trade;
    if (buffer && writing) yield* serveWindow(rounds, round, buffer, purpose);
  }
}

/**
 * Each rank copies its data itself, once, to or from one half of an aggregator's buffer while the other half is at the
 * file. Planning a round makes all ranks wait for each other, and so tells them that the halves can change over.
 */
function* throughSharedMemory(rounds: Rounds): RequestScript {
  const { file, schedules, place } = rounds;
  const { comm, sharedBuffers } = file;
  const { operation } = rounds.access;
  const writing = operation === 'write';
  let earlier: Round | undefined;
  for (let turn = 1; turn === 1 || earlier; turn++) {
    let later: Round | undefined;
    if (rounds.over) comm.barrier();
    else if ((later = yield* rounds.next()) === undefined) return;

    const [copied, copiedTurn] = writing ? [later, turn] : [earlier, turn - 1];
    const served = writing ? earlier : later;
    const copy = (): void =>
      copied?.pieces.forEach(({ origin, runs, data }, i) =>
        runs.copy(operation, data, sharedBuffers.halfOf(schedules[i].aggregator, copiedTurn), origin),
      );
    // Most local file systems let one writer at a file at a time, so half of the aggregators copy first.
    if (place % 2 !== 0) copy();
    if (served && place >= 0) {
      yield* serveWindow(rounds, served, sharedBuffers.halfOf(comm.rank, copiedTurn + 1), IN_SHARED_MEMORY);
    }
    if (place % 2 === 0) copy();
    earlier = later;
  }
}
