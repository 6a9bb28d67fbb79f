// SMARTMAP's barrier: every rank adds one to the same counter, and watches it until all have.
// Cost: p atomic additions on one cache line, one after another.
import { defineAlgorithm } from '../../core/index.js';
import { Flags } from '../shared/flags.js';

export const counterBarrier = defineAlgorithm({
  operation: 'barrier',
  name: 'counter',
  description: "SMARTMAP's one shared counter",
  attach(team) {
    const flags = new Flags(team, 1);
    return () => {
      flags.enter();
      if (!flags.arrive(0, team.size)) return flags.await(0, team.size);
      for (let rank = 0; rank < team.size; rank++) team.wake(rank);
    };
  },
});
