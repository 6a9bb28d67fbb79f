import { describeRanks } from '../support/ranks.js';

const program = new URL('./devices.ranks.ts', import.meta.url);

await describeRanks('windows on one node', program, { ranks: 3 });
await describeRanks('windows across two nodes', program, { ranks: 4, nodes: 2 });
await describeRanks('windows among processes', program, { ranks: 3, processes: true });
for (const device of ['portals3', 'portals4', 'gni', 't3d', 'x1']) {
  await describeRanks(`windows on ${device}`, program, { ranks: 3, device });
}
