/** A point in one rank's run, with what the rank then knew of the others: a vector clock. */
export interface Moment {
  readonly rank: number;
  readonly time: number;
  /** The latest time of each other rank that came before. Moments share the list, and none changes it. */
  readonly known: readonly number[];
  /** The time of the rank's latest lock or atomic read, by which it may know more than `known` says. */
  readonly acquired: number;
}

/** Whether the program's calls make sure that `earlier` comes first. */
export function follows(later: Moment, earlier: Moment): boolean {
  return (later.rank === earlier.rank ? later.time : later.known[earlier.rank]) >= earlier.time;
}

/** Whether `later` may have waited for `earlier` through a window, in a way that clocks cannot show. */
export function mayFollow(later: Moment, earlier: Moment): boolean {
  return later.rank !== earlier.rank && later.acquired > earlier.known[later.rank];
}

/** All that is known at any of some moments. */
export function join(moments: readonly Moment[]): number[] {
  const all = [...moments[0].known];
  for (const { rank, time, known } of moments) {
    for (let other = 0; other < all.length; other++) all[other] = Math.max(all[other], known[other]);
    all[rank] = Math.max(all[rank], time);
  }
  return all;
}
