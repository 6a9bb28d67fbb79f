import { describeRanks } from '../support/ranks.js';

const here = (name) => new URL(name, import.meta.url);
const options = { ranks: 4, nodes: 4, plugins: [here('models-plugin.ts')] };

await describeRanks('drivers', here('drivers.ranks.ts'), { ...options, data: { every: 30 } });
await describeRanks('drivers on models', here('models.ranks.ts'), options);
