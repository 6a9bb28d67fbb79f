import { describeRanks } from '../support/ranks.js';

const program = new URL('./locks.ranks.ts', import.meta.url);
const data = () => ({ cells: new Int32Array(new SharedArrayBuffer(4 * 8)) });

await describeRanks('locks on one node', program, { ranks: 4, data: data() });
await describeRanks('locks on two nodes', program, { ranks: 4, nodes: 2, data: data() });
