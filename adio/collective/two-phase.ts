// Two-phase I/O. In each round, every aggregator serves one window of its file domain: the ranks tell it which runs
// they have there, it trades their data with them, and it moves the window in as few calls as it can. Only the runs of
// the current windows are ever listed, and rounds in which no rank has data are skipped.
import { Region, type Block, type ExchangeKernel, type MpiError, type Request, type Script } from '../../core/index.js';
import type { Access } from '../access.js';
import { fileError } from '../errors.js';
import { sieveReach } from '../independent.js';
import type { OpenFile } from '../open-file.js';
import { buffers, type Purpose } from '../storage.js';
import { copyStream, Runs } from '../views/runs.js';
import { cover } from './coverage.js';
import { Schedule } from './schedule.js';
import { patternOf, type Survey } from './survey.js';

/** In place of the next round, this tells the others to stop. */
const FAILED = -1;

const regionOf = (numbers: Float64Array): Region => Region.over(numbers, 0, numbers.byteLength);

/** What this rank has in one aggregator's window. */
interface Piece {
  readonly runs: Runs;
  readonly data: Region;
  /** The next round in which it may have more for that aggregator. */
  readonly next: number;
}

export class TwoPhase {
  /** This rank's first failure. It goes on with the exchange all the same, so that no other rank is left waiting. */
  failure: MpiError | undefined = undefined;
  private readonly schedules: Schedule[];
  private readonly aggregators: number[];
  /** This rank's place among the aggregators, or -1. */
  private readonly place: number;
  private readonly kernel: ExchangeKernel;
  private readonly purpose: Purpose;

  constructor(
    private readonly file: OpenFile,
    private readonly access: Access,
    found: Survey,
  ) {
    this.schedules = Schedule.of(file.driver.domains(found), file.hints.cb_buffer_size);
    this.aggregators = this.schedules.map(({ aggregator }) => aggregator);
    this.place = this.aggregators.indexOf(file.comm.rank);
    const [name, kernel] = file.kernels.choose(file.hints.tsmpi_cb_kernel, patternOf(file, found, this.schedules));
    this.kernel = kernel;
    this.purpose = { method: 'twoPhase', kernel: name };
  }

  /** Returns the bytes of this rank's stream that were moved, unless some rank failed. */
  *run(): Script<number> {
    const { file, access, place } = this;
    const { comm } = file;
    let buffer: Block | undefined;
    try {
      if (access.operation === 'read') access.cut(access.view.positionOf(file.driver.size()) - access.position);
      if (place >= 0) buffer = buffers().take(this.schedules[place].widest);
    } catch (error) {
      this.fail(error);
    }
    // Two numbers for each pair of ranks: how many groups of runs follow, and the next round that the sender needs.
    const [told, heard] = [new Float64Array(2 * comm.size), new Float64Array(2 * comm.size)];
    let moved = 0;
    for (let round = 0, next; round < Infinity; round = next) {
      const pieces = this.schedules.map((schedule) => this.pieceOf(schedule, round));
      told.fill(this.failure ? FAILED : pieces.reduce((least, piece) => Math.min(least, piece.next), Infinity));
      pieces.forEach(({ runs }, i) => (told[2 * this.aggregators[i]] = runs.groups.length));
      yield comm.ialltoall(told, heard);
      next = heard.reduce((least, value, i) => (i % 2 === 1 ? Math.min(least, value) : least), Infinity);
      if (next === FAILED) break;

      const lists = buffer ? Array.from({ length: comm.size }, (_, rank) => new Float64Array(heard[2 * rank])) : [];
      const ownLists = pieces.map(({ runs }) => regionOf(Float64Array.from(runs.groups)));
      yield this.exchange(true, ownLists, lists.map(regionOf));
      const wanted = lists.map((list, rank) => (rank === comm.rank ? pieces[place].runs : Runs.from(list)));
      yield* this.serve(round, pieces, wanted, buffer);
      moved += pieces.reduce((sum, { data }) => sum + data.bytes, 0);
    }
    if (buffer) buffers().give(buffer);
    return moved;
  }

  private pieceOf(schedule: Schedule, round: number): Piece {
    const { view, position, stream } = this.access;
    const last = position + stream.bytes;
    const [from, to] = schedule
      .window(round)
      .map((offset) => Math.max(position, Math.min(last, view.positionOf(offset))));
    const next = to === last ? Infinity : Math.max(round + 1, schedule.roundReaching(view.offsetOf(to)));
    return { runs: view.runs(from, to), data: stream.slice(from - position, to - from), next };
  }

  /** The data of a round. `wanted` has each rank's runs in this rank's window, if it aggregates. */
  private *serve(round: number, pieces: readonly Piece[], wanted: readonly Runs[], buffer: Block | undefined): Script {
    const { file, access, place } = this;
    const writing = access.operation === 'write';
    const origin = buffer ? this.schedules[place].window(round)[0] : 0;
    const present = wanted.filter((runs) => runs.bytes > 0);
    const served = wanted.map((runs) => (runs.bytes > 0 ? runs.within(buffer!, origin) : access.stream.slice(0, 0)));
    // During a nonblocking call other writes may land in the holes. During a blocking one, every rank is here.
    const reach = writing && access.background ? 0 : sieveReach(file, access.operation);
    const { edges, holes } = present.length > 0 ? cover(present, reach) : { edges: [], holes: false };
    const stretch = (i: number): Region =>
      Region.over(buffer!.memory.u8, buffer!.at + edges[i] - origin, edges[i + 1] - edges[i]);

    if (!writing) yield* this.transfer(edges, stretch);
    else if (holes) this.fetch(edges, stretch);
    const own = pieces.map(({ data }) => data);
    const trade = this.exchange(writing, own, served);
    if (place >= 0 && writing) copyStream(served[file.comm.rank], own[place]);
    else if (place >= 0) copyStream(own[place], served[file.comm.rank]);
    yield trade;
    if (writing) yield* this.transfer(edges, stretch);
  }

  private exchange(inward: boolean, own: readonly Region[], served: readonly Region[]): Request<void> {
    const round = { inward, aggregators: this.aggregators, own, served };
    return this.file.host.startCollective(this.access.call, (team) => this.kernel.run(team, round));
  }

  private fetch(edges: readonly number[], stretch: (i: number) => Region): void {
    try {
      for (let i = 0; i < edges.length; i += 2) this.file.storage.fetch(stretch(i), edges[i], this.purpose);
    } catch (error) {
      this.fail(error);
    }
  }

  private *transfer(edges: readonly number[], stretch: (i: number) => Region): Script {
    const { operation, background } = this.access;
    try {
      for (let i = 0; i < edges.length && !this.failure; i += 2) {
        const memory = stretch(i);
        const runs = Runs.single(edges[i], memory.bytes);
        const moved = yield* this.file.storage.move(operation, memory, runs, this.purpose, background);
        if (moved < memory.bytes)
          throw new Error(`an end at byte ${edges[i] + moved}, having been longer a moment ago`);
      }
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    this.failure ??= fileError(error, this.file.path, this.access.call);
  }
}
