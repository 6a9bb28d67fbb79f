import { describeShmem } from '../shmem/describe.js';
import { describeRanks } from '../support/ranks.js';

const program = new URL('../windows/devices.ranks.ts', import.meta.url);
const plugins = [new URL('../devices/portals4-preferred.ts', import.meta.url)];

await describeRanks('windows across smp and portals4', program, { ranks: 3, nodes: 2, plugins });
await describeRanks('windows among processes', program, { ranks: 2, processes: true });
await describeRanks('windows on portals3', program, { ranks: 2, device: 'portals3' });
await describeRanks('windows on portals4', program, { ranks: 3, device: 'portals4' });
await describeRanks('passive targets on two nodes', new URL('../windows/passive.ranks.ts', import.meta.url), {
  ranks: 3,
  nodes: 2,
});
await describeShmem('on two nodes', { nodes: 2 });
