import { outputOf, run, testFault, testHeat, testNas } from './checks.js';

test('hello greets from every rank', () => {
  const lines = outputOf(3, 'hello.ts').trim().split('\n');
  expect(lines.sort()).toEqual([0, 1, 2].map((rank) => `Hello from rank ${rank} of 3`));
});

testHeat(4, '2 × 2');
testNas(3);

test('the argument chooses the class', () => {
  expect(outputOf(2, 'nas/is.ts', ['W'])).toContain('1048576 keys: verified');
});

test('an unknown class is refused', () => {
  const { status, stderr } = run(2, 'nas/cg.ts', ['Z']);
  expect(status).toBe(1);
  expect(stderr).toContain('There is no class Z. Choose from S, W, A.');
});

test('speedup verifies one rank and then all', () => {
  expect(outputOf(2, 'speedup.ts', ['S'])).toMatch(/on 1 rank: verified\n.*on 2 ranks: verified\nSpeed-up: \d/);
});

testFault('a halo from the wrong column', 'heat.ts', 'heat.ts', 'column(1), left', 'column(2), left', /error.*FAILED/);
testFault('places that ignore other ranks', 'nas/is.ts', 'nas/is-ranking.ts', '= origin', '= 0', /places.*FAILED/);
