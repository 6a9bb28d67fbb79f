// What all ranks learn of each other at the start of a collective call, and what they decide from it.
import type { CollectiveAccess, ExchangePattern, RequestScript } from '../../core/index.js';
import type { Access, Operation } from '../access.js';
import { sieveReach, SPARSE } from '../independent.js';
import type { OpenFile } from '../open-file.js';
import type { Schedule } from './schedule.js';

interface Share {
  readonly start: number;
  readonly end: number;
  readonly bytes: number;
  readonly runs: number;
}

const FIELDS = 5;
const enum State {
  Ready,
  Alone,
  Failed,
}

export interface Survey extends CollectiveAccess {
  /** Whether any rank's arguments were refused. */
  readonly failed: boolean;
  /** Whether two-phase I/O can serve it. */
  readonly mergeable: boolean;
  /** Those of the ranks that have data. */
  readonly shares: readonly Share[];
}

/** `access` is undefined on a rank whose arguments were refused. */
export function* survey(
  file: OpenFile,
  operation: Operation,
  access: Access | undefined,
  background: boolean,
): RequestScript<Survey> {
  const { comm, aggregators } = file;
  const own = Float64Array.of(0, 0, 0, 0, access ? State.Ready : State.Failed);
  if (access?.stream.bytes) {
    const { start, end, stream, view } = access;
    const runs = end - start === stream.bytes ? 1 : Math.ceil(stream.bytes / view.meanRun);
    own.set([start, end, stream.bytes, runs, view.overlapping ? State.Alone : State.Ready]);
  }
  const all = new Float64Array(FIELDS * comm.size);
  // Only the blocking call can use shared memory.
  if (background) yield comm.iallgather(own, all);
  else comm.allgather(own, all);

  const shares: Share[] = [];
  let state = State.Ready;
  for (let at = 0; at < all.length; at += FIELDS) {
    if (all[at + 2] > 0) shares.push({ start: all[at], end: all[at + 1], bytes: all[at + 2], runs: all[at + 3] });
    state = Math.max(state, all[at + 4]);
  }
  shares.sort((a, b) => a.start - b.start);
  let [end, bytes, runs, interleaved] = [0, 0, 0, false];
  for (const share of shares) {
    interleaved ||= share.start < end;
    end = Math.max(end, share.end);
    bytes += share.bytes;
    runs += share.runs;
  }
  const [failed, mergeable] = [state === State.Failed, state === State.Ready && bytes > 0];
  return {
    operation,
    start: shares[0]?.start ?? 0,
    end,
    bytes,
    runs,
    interleaved,
    sievable: operation === 'read' ? sieveReach(file, operation) > 0 : file.writersLock && !background,
    aggregators,
    shares,
    failed,
    mergeable,
  };
}

/** Whether the hints already say that every rank works alone. */
export function hintedAlone({ hints }: OpenFile, operation: Operation): boolean {
  const toggle = hints[`romio_cb_${operation}`];
  const density = hints[`${operation}_density`];
  return (
    hints.use_only_contig_io || toggle === 'disable' || (toggle === 'automatic' && density > 0 && density < SPARSE)
  );
}

export function wantsAggregators(file: OpenFile, found: Survey): boolean {
  if (!found.mergeable || hintedAlone(file, found.operation)) return false;
  return file.hints[`romio_cb_${found.operation}`] === 'enable' || file.driver.aggregates(found);
}

export function patternOf({ comm, host }: OpenFile, found: Survey, schedules: readonly Schedule[]): ExchangePattern {
  // A rank meets no more windows than its span has, nor than its runs can reach.
  const { widest } = schedules[0];
  const met = found.shares.map(({ start, end, bytes, runs }) =>
    Math.ceil(Math.min((end - start) / widest, runs + bytes / widest)),
  );
  const meetings = met.reduce((sum, windows) => sum + windows);
  const fanIn = meetings / Math.min(meetings, Math.ceil((found.end - found.start) / widest));
  return { ranks: comm.size, nodes: host.nodes.length, aggregators: schedules.length, fanIn };
}
