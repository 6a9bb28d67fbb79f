import { describeRanks } from '../support/ranks.js';

const program = new URL('../windows/devices.ranks.ts', import.meta.url);
const plugins = [new URL('../devices/portals4-preferred.ts', import.meta.url)];

await describeRanks('windows across smp and portals4', program, { ranks: 3, nodes: 2, plugins });
await describeRanks('windows among processes', program, { ranks: 2, processes: true });
await describeRanks('windows on portals3', program, { ranks: 2, device: 'portals3' });
await describeRanks('windows on portals4', program, { ranks: 3, device: 'portals4' });
