// The Cray X1's first barrier. Four ranks share a counter, and the last of them to arrive goes on to a counter that
// four such groups share. There is no master: whoever is last at the top sets every rank's resume flag.
// Cost: up to 4·⌈log₄ p⌉ atomic additions, and p stores.
import { defineAlgorithm } from '../../core/index.js';
import { Flags } from '../shared/flags.js';

export const fourWayBarrier = defineAlgorithm({
  operation: 'barrier',
  name: 'fourWay',
  description: "The X1's four-way tree of atomic counters",
  attach(team) {
    const { rank, size } = team;
    // The resume flags come first, and then the counters, level by level.
    const path: { counter: number; ranks: number }[] = [];
    let words = size;
    for (let place = rank, width = size; width > 1; place >>= 2, width = Math.ceil(width / 4)) {
      path.push({ counter: words + (place >> 2), ranks: Math.min(4, width - (place & ~3)) });
      words += Math.ceil(width / 4);
    }
    const flags = new Flags(team, words);
    return () => {
      flags.enter();
      for (const { counter, ranks } of path) if (!flags.arrive(counter, ranks)) return flags.await(rank);
      for (let other = 0; other < size; other++) flags.raise(other, other);
    };
  },
});
