import { job } from '../support/ranks.js';

const routes = new URL('./stacks.ranks.ts', import.meta.url);

test.each([
  ['xt3', 'portals3', 'portals3'],
  ['xt4', 'smp', 'portals3'],
  ['xe6', 'smp', 'gni'],
  ['t3d', 't3d', 't3d'],
])('%s uses %s within a node and %s between nodes', async (stack, near, far) => {
  const [first] = await job(routes, { ranks: 4, nodes: 2, stack });
  expect(first.devices).toEqual([[near], [far]]);
});

test('a chosen device carries the collectives of one node too', async () => {
  const [[chosen], [open]] = await Promise.all([job(routes, { ranks: 4, device: 'x1' }), job(routes, { ranks: 4 })]);
  expect(chosen).toEqual({ devices: [['x1'], ['x1']], barrierSends: true });
  expect(open.barrierSends).toBe(false);
});
