import { describeRanks } from '../support/ranks.js';
import { LOW_LIMITS } from './low-limits.js';

const here = (name) => new URL(name, import.meta.url);

/** Runs patterns.ranks.ts on one node and on two, each with `numRuns` random patterns. */
export async function describePatterns(numRuns) {
  for (const nodes of [1, 2]) {
    const options = { ranks: 5, nodes, plugins: [here('strangers.ts')], settings: LOW_LIMITS, data: { numRuns } };
    await describeRanks(`access patterns on ${nodes} nodes`, here('patterns.ranks.ts'), options);
  }
}
