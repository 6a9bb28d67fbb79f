// The tree barrier of Mellor-Crummey and Scott, as the Cray X1 used it: a wide tree, and only loads and stores. A rank
// waits for the flags of its children, raises its own, and passes the release back down.
// Cost: 2·⌈log_f p⌉ steps for a fan-in of f, each of which touches up to f cache lines.
import { definePlugin, setting, type SharedTeam } from '../../core/index.js';
import { Flags } from '../shared/flags.js';

export const mcsTreeBarrier = definePlugin({
  kind: 'algorithm',
  name: 'barrier.mcsTree',
  description: 'The tree of Mellor-Crummey and Scott, without atomic additions',
  settings: { fanIn: setting.integer({ help: 'The children of a rank in the tree.', default: 64, min: 2, max: 4096 }) },
  create: ({ fanIn }) => ({
    operation: 'barrier' as const,
    name: 'mcsTree',
    attach(team: SharedTeam) {
      const { rank, size } = team;
      // A rank's arrival is flag `rank`, and its release flag `size + rank`.
      const flags = new Flags(team, 2 * size);
      const first = rank * fanIn + 1;
      const end = Math.min(first + fanIn, size);
      return () => {
        flags.enter();
        for (let child = first; child < end; child++) flags.await(child);
        if (rank > 0) {
          flags.raise(rank, Math.floor((rank - 1) / fanIn));
          flags.await(size + rank);
        }
        for (let child = first; child < end; child++) flags.raise(size + child, child);
      };
    },
  }),
});
