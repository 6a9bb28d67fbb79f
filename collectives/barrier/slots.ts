// The Cray T3D's software barrier. Arrivals climb an unbalanced tree through up slots, and the release comes back
// through down slots in the reverse order.
// Cost: 2·⌈lg p⌉ transfers of a cache line.
import { defineAlgorithm } from '../../core/index.js';
import { unbalancedTree } from '../common/unbalanced-tree.js';
import { Slots, Way } from '../shared/slots.js';

export const slotsBarrier = defineAlgorithm({
  operation: 'barrier',
  name: 'slots',
  description: "The T3D's up and down slots",
  attach(team) {
    const slots = Slots.of(team);
    const { parent, children } = unbalancedTree(team.rank, team.size);
    const arriving = children.toReversed();
    return () => {
      for (const child of arriving) slots.take(Way.Up, child);
      if (parent !== undefined) {
        slots.write(Way.Up, parent);
        slots.take(Way.Down, parent);
      }
      for (const child of children) slots.write(Way.Down, child);
    };
  },
});
