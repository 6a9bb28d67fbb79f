import { describeRanks } from '../support/ranks.js';

await describeRanks('communicators', new URL('./communicators.ranks.ts', import.meta.url), { ranks: 5, nodes: 2 });
await describeRanks('messaging', new URL('./messaging.ranks.ts', import.meta.url), { ranks: 2 });
