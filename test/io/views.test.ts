import { describeRanks } from '../support/ranks.js';

const program = new URL('views.ranks.ts', import.meta.url);

await describeRanks('file views', program, { ranks: 4, data: { every: 3 } });
