import { describeRanks } from '../support/ranks.js';

const here = (name) => new URL(name, import.meta.url);

await describeRanks('files', here('files.ranks.ts'), { ranks: 3 });
await describeRanks('files under faults', here('faults.ranks.ts'), { ranks: 4, plugins: [here('faulty.ts')] });
