import { type Communicator, Op } from 'tsmpi';

const BUCKET_BITS = 10;
const BUCKETS = 2 ** BUCKET_BITS;

/** One rank's part of the ranking: all the keys from `lowest` up to, but not including, `limit`. */
export interface Ranking {
  keys: Int32Array;
  lowest: number;
  limit: number;
  /** `smaller[key - lowest]` is the number of keys on all ranks that are less than `key`. */
  smaller: Int32Array;
}

/** Counts the keys by `(key - lowest) >> shift`, into `bins` bins. */
function histogram(keys: Int32Array, bins: number, lowest: number, shift: number): Int32Array {
  const counts = new Int32Array(bins);
  for (let i = 0; i < keys.length; i++) counts[(keys[i] - lowest) >> shift]++;
  return counts;
}

/** Where each bin starts if the first starts at `origin`, and then where the last ends. */
function startsOf(counts: Int32Array, origin = 0): Int32Array {
  const starts = new Int32Array(counts.length + 1);
  starts[0] = origin;
  for (let bin = 0; bin < counts.length; bin++) starts[bin + 1] = starts[bin] + counts[bin];
  return starts;
}

/** Puts the keys in the order of their bins, given where each bin starts. */
export function placeKeys(keys: Int32Array, starts: Int32Array, lowest: number, shift: number): Int32Array {
  const next = starts.map((start) => start - starts[0]);
  const placed = new Int32Array(keys.length);
  for (let i = 0; i < keys.length; i++) placed[next[(keys[i] - lowest) >> shift]++] = keys[i];
  return placed;
}

/** Gives each rank a run of buckets with about the same number of keys. Rank r has `cuts[r]` up to `cuts[r + 1]`. */
function cutEvenly(starts: Int32Array, ranks: number): number[] {
  const firstBucket = (rank: number): number => starts.findIndex((start) => start >= (starts[BUCKETS] * rank) / ranks);
  return [...Array.from({ length: ranks }, (_, rank) => firstBucket(rank)), BUCKETS];
}

/** Ranks everyone's keys, each below 2^`keyBits`, by a bucket sort between the ranks and a counting sort on each. */
export function rankKeys(comm: Communicator, myKeys: Int32Array, keyBits: number): Ranking {
  const shift = keyBits - BUCKET_BITS;
  const mySizes = histogram(myKeys, BUCKETS, 0, shift);
  const allSizes = new Int32Array(BUCKETS);
  comm.allreduce(mySizes, allSizes, Op.SUM);
  const myStarts = startsOf(mySizes);
  const allStarts = startsOf(allSizes);
  const cuts = cutEvenly(allStarts, comm.size);

  const sendCounts = new Int32Array(comm.size).map((_, rank) => myStarts[cuts[rank + 1]] - myStarts[cuts[rank]]);
  const recvCounts = new Int32Array(comm.size);
  comm.alltoall(sendCounts, recvCounts);

  const [from, to] = cuts.slice(comm.rank);
  const keys = new Int32Array(allStarts[to] - allStarts[from]);
  comm.alltoallv(
    { data: placeKeys(myKeys, myStarts, 0, shift), counts: sendCounts },
    { data: keys, counts: recvCounts },
  );

  const lowest = from << shift;
  const limit = to << shift;
  return { keys, lowest, limit, smaller: startsOf(histogram(keys, limit - lowest, lowest, 0), allStarts[from]) };
}
