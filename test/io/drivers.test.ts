import { describeRanks } from '../support/ranks.js';

const here = (name) => new URL(name, import.meta.url);
const options = { ranks: 4, nodes: 4, plugins: [here('models-plugin.ts')] };
/** With VIEWS_EVERY=1, every set of views meets every driver in every way. */
const every = Number(process.env.VIEWS_EVERY ?? 4);

await describeRanks('drivers', here('drivers.ranks.ts'), { ...options, data: { every } });
await describeRanks('drivers on models', here('models.ranks.ts'), options);
