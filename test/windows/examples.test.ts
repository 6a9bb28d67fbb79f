import { root, run } from '../launcher/support.js';

test.each(['-n 1', '-n 3 --nodes 2'])('the hash table holds every key once, with %s', async (flags) => {
  const { code, stdout } = await run(`${flags} examples/hash-table.ts`, root);
  expect(stdout).toMatch(/^1000 keys in \d+ slots: verified/);
  expect(code).toBe(0);
});

test('the work queue does every task once', async () => {
  const { code, stdout } = await run('-n 3 examples/work-queue.ts', root);
  const shares = /Tasks by rank: (.*)/.exec(stdout)[1].split(' ').map(Number);
  expect(shares.reduce((sum, share) => sum + share)).toBe(100);
  expect(stdout).toContain('78498 primes below 1000000');
  expect(code).toBe(0);
});
