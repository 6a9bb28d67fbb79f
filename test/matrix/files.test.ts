import { driverSuite } from 'tsmpi/testing';
import { LOW_LIMITS } from '../io/low-limits.js';
import { describePatterns } from '../io/patterns.js';
import { describeRanks, describeTests } from '../support/ranks.js';

const inIo = (name) => new URL(`../io/${name}`, import.meta.url);
const TCP = { nodes: 2, fabric: 'tcp' };

await describeRanks('all file views', inIo('views.ranks.ts'), { ranks: 4, settings: LOW_LIMITS });
await describeRanks('file views over TCP', inIo('views.ranks.ts'), { ranks: 4, ...TCP, data: { every: 11 } });
await describeRanks('files over TCP', inIo('files.ranks.ts'), { ranks: 3, ...TCP });
await describePatterns(60);
for (const driver of ['ufs', 'nfs', 'lustre', 'gpfs']) describeTests(`conformance of ${driver}`, driverSuite(driver));
