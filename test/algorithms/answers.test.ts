import { describeRanks } from '../support/ranks.js';

// The simulator needs no job, but runs much faster in a rank than in Jest's sandbox.
await describeRanks('in the simulator,', new URL('./answers.ranks.ts', import.meta.url), { ranks: 1 });
