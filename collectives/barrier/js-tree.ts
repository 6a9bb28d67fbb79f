// The Cray X1's JS tree barrier. Ranks report to the master of their group, as in the MCS tree, but the masters then
// all tell each other, which saves the trip to a root and back.
// Cost: 3 steps, which touch f, p/f and f cache lines for groups of f.
import { definePlugin, setting, type SharedTeam } from '../../core/index.js';
import { Flags } from '../shared/flags.js';

export const jsTreeBarrier = definePlugin({
  kind: 'algorithm',
  name: 'barrier.jsTree',
  description: 'Groups whose masters all tell each other',
  settings: {
    fanIn: setting.integer({ help: 'The ranks in a group, its master included.', default: 64, min: 2, max: 4096 }),
  },
  create: ({ fanIn }) => ({
    operation: 'barrier' as const,
    name: 'jsTree',
    attach(team: SharedTeam) {
      const { rank, size } = team;
      const groups = Math.ceil(size / fanIn);
      const group = Math.floor(rank / fanIn);
      const master = group * fanIn;
      const end = Math.min(master + fanIn, size);
      // A rank's arrival is flag `rank`, its release flag `size + rank`, and a flag for each pair of groups follows.
      const flags = new Flags(team, 2 * size + groups ** 2);
      const news = (from: number, to: number): number => 2 * size + to * groups + from;
      return () => {
        flags.enter();
        if (rank !== master) {
          flags.raise(rank, master);
          return flags.await(size + rank);
        }
        for (let member = master + 1; member < end; member++) flags.await(member);
        for (let other = 0; other < groups; other++) flags.raise(news(group, other), other * fanIn);
        for (let other = 0; other < groups; other++) flags.await(news(other, group));
        for (let member = master + 1; member < end; member++) flags.raise(size + member, member);
      };
    },
  }),
});
