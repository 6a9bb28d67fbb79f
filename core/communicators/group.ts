import { PROC_NULL, UNDEFINED } from '../constants.js';
import { MpiError, show } from '../errors.js';

/**
 * How two groups or communicators relate: the same one (`ident`), the same ranks in the same order but another
 * context (`congruent`), the same ranks in another order (`similar`), or other ranks (`unequal`).
 * @group Programs
 */
export type Comparison = 'ident' | 'congruent' | 'similar' | 'unequal';

/**
 * The ranks from `first` to `last`, both included, in steps of `stride`.
 * @group Programs
 */
export type RankRange = readonly [first: number, last: number, stride: number];

/**
 * An ordered set of ranks. It is immutable and local: making one involves no other rank.
 * @group Programs
 */
export class Group {
  /** How many members it has. */
  readonly size: number;
  /** The calling rank's place in it, or `UNDEFINED`. */
  readonly rank: number;
  /**
   * The world rank of each member.
   * @internal
   */
  readonly members: readonly number[];
  /** Absent when every member's place is its world rank. */
  private readonly places: Map<number, number> | undefined;

  /** @internal */
  constructor(
    members: readonly number[],
    private readonly caller: number,
  ) {
    this.members = members;
    this.size = members.length;
    this.places = members.every((peer, i) => peer === i) ? undefined : new Map(members.map((peer, i) => [peer, i]));
    this.rank = this.rankOf(caller);
  }

  /** The given members, in the given order. */
  incl(ranks: ArrayLike<number>): Group {
    return this.derive(this.distinct(ranks, 'incl').map((rank) => this.members[rank]));
  }

  /** All members but the given ones. */
  excl(ranks: ArrayLike<number>): Group {
    const dropped = new Set(this.distinct(ranks, 'excl'));
    return this.derive(this.members.filter((_, rank) => !dropped.has(rank)));
  }

  /** The members in the given ranges. */
  rangeIncl(ranges: readonly RankRange[]): Group {
    return this.incl(this.expand(ranges, 'rangeIncl'));
  }

  /** The members outside the given ranges. */
  rangeExcl(ranges: readonly RankRange[]): Group {
    return this.excl(this.expand(ranges, 'rangeExcl'));
  }

  /** These members, then those that only the other has. */
  union(other: Group): Group {
    return this.derive([...this.members, ...checkGroup(other, 'union').difference(this).members]);
  }

  /** The members that the other has too, in this group's order. */
  intersection(other: Group): Group {
    checkGroup(other, 'intersection');
    return this.derive(this.members.filter((peer) => other.rankOf(peer) !== UNDEFINED));
  }

  /** The members that the other lacks, in this group's order. */
  difference(other: Group): Group {
    checkGroup(other, 'difference');
    return this.derive(this.members.filter((peer) => other.rankOf(peer) === UNDEFINED));
  }

  /** The places in another group of some of these members; `UNDEFINED` for one that it lacks. */
  translateRanks(ranks: ArrayLike<number>, other: Group): number[] {
    checkGroup(other, 'translateRanks');
    return listOf(ranks, 'translateRanks').map((rank) =>
      rank === PROC_NULL ? PROC_NULL : other.rankOf(this.members[this.checkRank(rank, 'translateRanks')]),
    );
  }

  /** Compares members and order. */
  compare(other: Group): Exclude<Comparison, 'congruent'> {
    if (checkGroup(other, 'compare').size !== this.size || this.difference(other).size > 0) return 'unequal';
    return this.members.every((peer, i) => peer === other.members[i]) ? 'ident' : 'similar';
  }

  /**
   * The place of a world rank.
   * @internal
   */
  rankOf(peer: number): number {
    if (this.places === undefined) return peer < this.size ? peer : UNDEFINED;
    return this.places.get(peer) ?? UNDEFINED;
  }

  private derive(members: readonly number[]): Group {
    return new Group(members, this.caller);
  }

  private checkRank(rank: number, call: string): number {
    if (Number.isInteger(rank) && rank >= 0 && rank < this.size) return rank;
    const problem = `A group of ${this.size} has no rank ${show(rank)}.`;
    throw new MpiError('MPI_ERR_RANK', problem, 'Give ranks of this group, counted from 0.', { call });
  }

  private distinct(ranks: ArrayLike<number>, call: string): number[] {
    const list = listOf(ranks, call).map((rank) => this.checkRank(rank, call));
    if (new Set(list).size === list.length) return list;
    throw new MpiError('MPI_ERR_RANK', 'A rank is listed twice.', 'List each once.', { call });
  }

  private expand(ranges: readonly RankRange[], call: string): number[] {
    return listOf(ranges, call).flatMap((range) => {
      const [first, last, stride] = listOf(range, call);
      const steps = Math.floor((last - this.checkRank(first, call)) / stride);
      if (!Number.isInteger(stride) || !Number.isInteger(steps) || steps < 0) {
        const problem = `The stride ${show(stride)} does not lead from ${first} to ${show(last)}.`;
        throw new MpiError('MPI_ERR_ARG', problem, 'Give [first, last, stride], with a whole stride.', { call });
      }
      this.checkRank(first + steps * stride, call);
      return Array.from({ length: steps + 1 }, (_, i) => first + i * stride);
    });
  }
}

function checkGroup(group: Group, call: string): Group {
  if (group instanceof Group) return group;
  throw new MpiError('MPI_ERR_GROUP', `The group is ${show(group)}.`, "Start from a communicator's group.", { call });
}

export function checkSubgroup(whole: Group, group: Group, call: string): void {
  if (checkGroup(group, call).difference(whole).size === 0) return;
  const remedy = "Derive it from this communicator's group.";
  throw new MpiError('MPI_ERR_GROUP', 'The group has ranks that the communicator lacks.', remedy, { call });
}

function listOf<T>(list: ArrayLike<T>, call: string): T[] {
  if (Array.isArray(list) || ArrayBuffer.isView(list)) return Array.from(list);
  throw new MpiError('MPI_ERR_ARG', `The list is ${show(list)}.`, 'Pass an array.', { call });
}
