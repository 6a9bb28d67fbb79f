import type { FileDomain } from '../../core/index.js';

/** A domain, cut into rounds. Each stretch of a cycle begins a round of its own. */
interface Part {
  readonly start: number;
  readonly end: number;
  readonly length: number;
  readonly stride: number;
  readonly roundsPerCycle: number;
  readonly firstRound: number;
  readonly endRound: number;
}

/** Which window of the file one aggregator serves in each round. */
export class Schedule {
  /** The size of its widest window. */
  readonly widest: number;
  private readonly parts: Part[] = [];

  constructor(
    readonly aggregator: number,
    domains: readonly FileDomain[],
    private readonly bufferBytes: number,
  ) {
    for (const { start, end, cycle } of domains.toSorted((a, b) => a.start - b.start)) {
      const { length, stride } = cycle ?? { length: end - start, stride: end - start };
      const roundsPerCycle = Math.ceil(length / bufferBytes);
      const firstRound = this.parts.at(-1)?.endRound ?? 0;
      const endRound = firstRound + Math.ceil((end - start) / stride) * roundsPerCycle;
      this.parts.push({ start, end, length, stride, roundsPerCycle, firstRound, endRound });
    }
    this.widest = Math.min(bufferBytes, Math.max(...this.parts.map(({ length }) => length)));
  }

  /** One for each rank that has anything to serve, in rank order. */
  static of(domains: readonly FileDomain[], bufferBytes: number): Schedule[] {
    const byRank = new Map<number, FileDomain[]>();
    for (const domain of domains) {
      if (domain.start < domain.end) byRank.set(domain.aggregator, [...(byRank.get(domain.aggregator) ?? []), domain]);
    }
    return [...byRank].sort(([a], [b]) => a - b).map(([rank, own]) => new Schedule(rank, own, bufferBytes));
  }

  /** A round's window, which is empty once there are no more. */
  window(round: number): { start: number; end: number } {
    const part = this.parts.find(({ endRound }) => round < endRound);
    if (part === undefined) return { start: this.parts.at(-1)!.end, end: this.parts.at(-1)!.end };
    const turn = round - part.firstRound;
    const stretch = part.start + Math.floor(turn / part.roundsPerCycle) * part.stride;
    const start = Math.min(stretch + (turn % part.roundsPerCycle) * this.bufferBytes, part.end);
    return { start, end: Math.min(start + this.bufferBytes, stretch + part.length, part.end) };
  }

  /** The first round whose window ends after an offset, or Infinity. */
  roundReaching(offset: number): number {
    const part = this.parts.find(({ end }) => offset < end);
    if (part === undefined) return Infinity;
    const beyond = Math.max(0, offset - part.start);
    const within = beyond % part.stride;
    const turn = within < part.length ? Math.floor(within / this.bufferBytes) : part.roundsPerCycle;
    return part.firstRound + Math.floor(beyond / part.stride) * part.roundsPerCycle + turn;
  }
}
