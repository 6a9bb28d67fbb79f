import { testFault, testHeat, testNas } from '../examples/checks.js';

for (const ranks of [1, 2, 3]) testHeat(ranks, `1 × ${ranks}`);
testHeat(9, '3 × 3');
for (const ranks of [1, 2, 4]) testNas(ranks);

testFault('overlapping random streams', 'nas/ep.ts', 'nas/ep-kernel.ts', '2 * first', 'first', /sums.*FAILED/);
testFault(
  'keys left unsorted',
  'nas/is.ts',
  'nas/is.ts',
  'placeKeys(received, smaller, lowest, 0)',
  'received',
  /order.*FAILED/,
);
testFault('a wrong matrix', 'nas/cg.ts', 'nas/cg-matrix.ts', 'i / order', '(i + 1) / order', /zeta.*FAILED/);
