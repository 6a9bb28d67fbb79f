import { describeRanks } from '../support/ranks.js';

const program = new URL('./devices.ranks.ts', import.meta.url);

await describeRanks('windows on one node', program, { ranks: 3 });
await describeRanks('windows on two nodes, over TCP', program, { ranks: 3, nodes: 2, fabric: 'tcp' });
