// The plan of two-phase I/O, a round at a time. In each round every aggregator serves one window of its file domain,
// and the ranks tell it which runs they have there. Only the runs of the current windows are ever listed, and rounds in
// which no rank has data are skipped.
import { Region, type ExchangeKernel, type MpiError, type Request, type RequestScript } from '../../core/index.js';
import type { Access } from '../access.js';
import { fileError } from '../errors.js';
import type { OpenFile } from '../open-file.js';
import { Runs } from '../views/runs.js';
import type { Schedule } from './schedule.js';

/** What this rank has in one aggregator's window. */
interface Piece {
  /** Where the window begins. */
  readonly origin: number;
  readonly runs: Runs;
  readonly data: Region;
}

export interface Round {
  /** One for each aggregator. */
  readonly pieces: readonly Piece[];
  /** On an aggregator, each rank's runs in its window. */
  readonly wanted: readonly Runs[];
}

// What each rank tells each other at the start of a round.
/** The next round in which the sender has data. */
const NEXT = 0;
/** The longest list of runs that it has for any aggregator. */
const LONGEST = 1;
const LENGTH = 2;
/** The list itself if it is short, as those of regular views are. */
const LIST = 3;
const SHORT_LIST = 12;
const NOTE = LIST + SHORT_LIST;
/** In place of the next round, this tells the others to stop. */
const FAILED = -1;

const regionOf = (numbers: Float64Array): Region => Region.over(numbers, 0, numbers.byteLength);

export class Rounds {
  /** This rank's first failure. It finishes the round all the same, so that no other rank is left waiting. */
  failure: MpiError | undefined = undefined;
  /** This rank's place among the aggregators, or -1. */
  readonly place: number;
  private readonly aggregators: number[];
  private readonly told: Float64Array;
  private readonly heard: Float64Array;
  private round = 0;

  constructor(
    readonly file: OpenFile,
    readonly access: Access,
    readonly schedules: readonly Schedule[],
    private readonly kernel: ExchangeKernel,
  ) {
    this.aggregators = schedules.map(({ aggregator }) => aggregator);
    this.place = this.aggregators.indexOf(file.comm.rank);
    this.told = new Float64Array(NOTE * file.comm.size);
    this.heard = new Float64Array(NOTE * file.comm.size);
  }

  /** Whether the last round has been planned. */
  get over(): boolean {
    return this.round === Infinity;
  }

  /** Plans the next round, once every rank has asked to. It gives undefined on all if any has failed. */
  *next(): RequestScript<Round | undefined> {
    const { comm } = this.file;
    const { heard, place } = this;
    const pieces = this.tell();
    // Only the blocking call can use shared memory.
    if (this.access.background) yield comm.ialltoall(this.told, heard);
    else comm.alltoall(this.told, heard);
    let longest = 0;
    this.round = Infinity;
    for (let at = 0; at < heard.length; at += NOTE) {
      this.round = Math.min(this.round, heard[at + NEXT]);
      longest = Math.max(longest, heard[at + LONGEST]);
    }
    if (this.round === FAILED) return undefined;

    const lists: Float64Array[] = [];
    for (let at = 0; place >= 0 && at < heard.length; at += NOTE) {
      const length = heard[at + LENGTH];
      lists.push(longest > SHORT_LIST ? new Float64Array(length) : heard.subarray(at + LIST, at + LIST + length));
    }
    if (longest > SHORT_LIST) {
      const own = pieces.map(({ runs }) => regionOf(Float64Array.from(runs.groups)));
      yield this.exchange(true, own, lists.map(regionOf));
    }
    return { pieces, wanted: lists.map((list, rank) => (rank === comm.rank ? pieces[place].runs : Runs.from(list))) };
  }

  exchange(inward: boolean, own: readonly Region[], served: readonly Region[]): Request<void> {
    const round = { inward, aggregators: this.aggregators, own, served };
    return this.file.host.startCollective(this.access.call, (team) => this.kernel.run(team, round));
  }

  fail(error: unknown): void {
    this.failure ??= fileError(error, this.file.path, this.access.call);
  }

  private tell(): Piece[] {
    const { told, round } = this;
    const { view, position, stream } = this.access;
    const last = position + stream.bytes;
    let next = this.failure ? FAILED : Infinity;
    let longest = 0;
    const pieces = this.schedules.map((schedule): Piece => {
      const { start, end } = schedule.window(round);
      const from = Math.max(position, Math.min(last, view.positionOf(start)));
      const to = Math.max(position, Math.min(last, view.positionOf(end)));
      if (to < last) next = Math.min(next, Math.max(round + 1, schedule.roundReaching(view.offsetOf(to))));
      const runs = view.runs(from, to);
      const { groups } = runs;
      told[NOTE * schedule.aggregator + LENGTH] = groups.length;
      if (groups.length <= SHORT_LIST) told.set(groups, NOTE * schedule.aggregator + LIST);
      longest = Math.max(longest, groups.length);
      return { origin: start, runs, data: stream.slice(from - position, to - from) };
    });
    for (let at = 0; at < told.length; at += NOTE) {
      told[at + NEXT] = next;
      told[at + LONGEST] = longest;
    }
    return pieces;
  }
}
