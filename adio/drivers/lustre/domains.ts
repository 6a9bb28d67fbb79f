// File domains on Lustre. A client that writes to a storage target takes a lock there, and must give it up, with its
// cached data, whenever another client writes nearby. So each target should hear from one aggregator, always the same.
import type { CollectiveAccess, FileDomain } from '../../../core/index.js';
import { evenDomains } from '../generic.js';
import type { Component } from './records.js';

/** The values of MPICH_MPIIO_CB_ALIGN. */
export const enum Alignment {
  None,
  StripeEdges,
  StripeCyclic,
}

/** How many aggregators to use: a divisor or a multiple of the stripe count, so that each target's writers are fixed. */
function aggregatorsFor(stripeCount: number, available: number, perTarget: number): number {
  if (stripeCount === 0) return available;
  if (available >= stripeCount) return stripeCount * Math.min(Math.floor(available / stripeCount), perTarget);
  let divisor = available;
  while (stripeCount % divisor !== 0) divisor--;
  return divisor;
}

/** Stripe k goes to aggregator k modulo `used`, wherever the access begins. */
function cyclicDomains({ start, end, aggregators }: CollectiveAccess, size: number, used: number): FileDomain[] {
  const ownerOf = (offset: number): number => aggregators[Math.floor(offset / size) % used];
  const aligned = Math.min(end, start + ((size - (start % size)) % size));
  const domains: FileDomain[] = aligned > start ? [{ aggregator: ownerOf(start), start, end: aligned }] : [];
  const cycle = { length: size, stride: used * size };
  for (let first = aligned; first < Math.min(end, aligned + cycle.stride); first += size) {
    domains.push({ aggregator: ownerOf(first), start: first, end, cycle });
  }
  return domains;
}

export function stripedDomains(
  access: CollectiveAccess,
  layout: readonly Component[],
  alignment: Alignment,
  perTarget: number,
): FileDomain[] {
  if (alignment === Alignment.None) return evenDomains(access, 0, 0);
  return layout.flatMap(({ start, end, stripeSize, stripeCount }) => {
    const part = { ...access, start: Math.max(start, access.start), end: Math.min(end, access.end) };
    if (part.start >= part.end) return [];
    // Readers share their locks, so they gain more from long runs than from keeping to one target.
    if (alignment === Alignment.StripeEdges || access.operation === 'read') return evenDomains(part, stripeSize, 0);
    return cyclicDomains(part, stripeSize, aggregatorsFor(stripeCount, access.aggregators.length, perTarget));
  });
}
