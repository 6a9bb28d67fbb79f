// Deals ranks to slots. A slot is a place for one rank on a node, and has the number that a launcher would give it.
import { readOrderFile } from './order-file.js';
import type { Order, PlacementSettings } from './settings.js';

/** All that it takes to deal the ranks, so that only one process needs to read the file. */
export interface OrderPlan {
  readonly order: Order;
  /** For the custom order: the ranks, node by node. */
  readonly listed?: readonly number[];
}

export function planOrder({ order, orderFile }: PlacementSettings, size: number): OrderPlan {
  return { order, listed: order === 'custom' ? readOrderFile(orderFile, size) : undefined };
}

/** Gives the slot of each rank, from the node of each slot. */
export function dealRanks({ order, listed }: OrderPlan, nodeOfSlot: readonly number[]): number[] {
  const slots = [...nodeOfSlot.keys()];
  if (order === 'launcher') return slots;
  const byNode = slots.toSorted((a, b) => nodeOfSlot[a] - nodeOfSlot[b]);
  if (order === 'smp') return byNode;
  if (listed) {
    listed.forEach((rank, place) => (slots[rank] = byNode[place]));
    return slots;
  }
  // A pass takes the next slot of every node that still has one.
  const passes: number[][] = [];
  let pass = 0;
  byNode.forEach((slot, place) => {
    pass = nodeOfSlot[slot] === nodeOfSlot[byNode[place - 1]] ? pass + 1 : 0;
    (passes[pass] ??= []).push(slot);
  });
  return passes.flatMap((taken, index) => (order === 'folded' && index % 2 === 1 ? taken.reverse() : taken));
}

/** What `placement.showOrder` prints. */
export function describeOrder(order: Order, slotOf: readonly number[], nodeName: (slot: number) => string): string {
  const lines = slotOf.map((slot, rank) => `rank ${rank} is on ${nodeName(slot)}; originally on ${nodeName(rank)}`);
  return [`the rank order is ${order}`, ...lines].map((line) => `tsmpi: ${line}\n`).join('');
}
