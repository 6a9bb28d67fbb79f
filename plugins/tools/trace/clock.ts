// A rank's clock, and how far it is from rank 0's.
import { performance } from 'node:perf_hooks';
import type { Communicator } from '../../../core/index.js';
import type { ClockSample } from './records.js';

const ROUND_TRIPS = 8;

/** The rank's own clock, in microseconds. Its numbers stay small, and so exact to a nanosecond. */
export const now = (): number => performance.now() * 1e3;

/** The offset of the rank's clock from rank 0's, supposing that both have the same system clock under them. */
export function offsetOnOneHost(comm: Communicator): number {
  // A preemption between the two readings can only make a try too small.
  const zero = Math.max(...Array.from({ length: 4 }, () => Number(process.hrtime.bigint()) / 1e3 - now()));
  return zero - comm.bcastValue(zero);
}

/**
 * Compares every rank's clock with rank 0's. Rank 0 reads its clock between two readings of the other, which bounds
 * the offset on both sides. If the bounds allow the `expected` offset it is taken, and otherwise their middle.
 */
export function compareClocks(comm: Communicator, expected: number): ClockSample {
  const reading = new Float64Array(1);
  if (comm.rank === 0) {
    for (let peer = 1; peer < comm.size; peer++) {
      comm.send(reading, peer);
      for (let trip = 0; trip < ROUND_TRIPS; trip++) {
        comm.recv(reading, peer);
        comm.send(reading.fill(now()), peer);
      }
    }
    return { at: now(), offset: 0 };
  }
  let [least, most] = [-Infinity, Infinity];
  comm.recv(reading, 0);
  for (let trip = 0; trip < ROUND_TRIPS; trip++) {
    const before = now();
    comm.send(reading, 0);
    comm.recv(reading, 0);
    least = Math.max(least, reading[0] - now());
    most = Math.min(most, reading[0] - before);
  }
  return { at: now(), offset: least <= expected && expected <= most ? expected : (least + most) / 2 };
}

/** Turns a rank's times into rank 0's. With two samples it allows for clocks that run at different rates. */
export function aligner(first: ClockSample, last = first): (time: number) => number {
  const drift = last.at > first.at ? (last.offset - first.offset) / (last.at - first.at) : 0;
  return (time) => time + first.offset + drift * (time - first.at);
}
