import { driverSuite } from 'tsmpi/testing';
import { LOW_LIMITS } from '../io/low-limits.js';
import { describeRanks, describeTests } from '../support/ranks.js';

await describeRanks('all file views', new URL('../io/views.ranks.ts', import.meta.url), {
  ranks: 4,
  settings: LOW_LIMITS,
});
for (const driver of ['ufs', 'nfs', 'lustre', 'gpfs']) describeTests(`conformance of ${driver}`, driverSuite(driver));
