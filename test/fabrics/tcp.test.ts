import { networkInterfaces } from 'node:os';
import { describeConformance } from '../conformance/describe.js';
import { describeRanks, job } from '../support/ranks.js';
import { LOOPBACK } from './sockets.js';

if (process.platform === 'linux') {
  await describeConformance('gni on tcp', { nodes: 3, fabric: 'tcp', device: 'gni' });
  const options = { ranks: 4, nodes: 4, fabric: 'tcp', device: 'gni' };
  await describeRanks('tcp', new URL('./tcp.ranks.ts', import.meta.url), options);
}

const play = (data, options) =>
  job(new URL('./scenes.ts', import.meta.url), { ranks: 2, nodes: 2, fabric: 'tcp', data, ...options });
const linux = process.platform === 'linux' ? test.concurrent : test.skip;
const hasIpv6 = networkInterfaces().lo?.some(({ address }) => address === '::1');

linux('a rank whose window stays full for longer than the timeout is not taken for dead', async () => {
  await expect(play('fullWindow', { device: 'portals4', settings: { 'tcp.timeout': 4 } })).resolves.toHaveLength(2);
});

linux('no connection is made before the first message', async () => {
  expect((await play('sockets'))[0]).toEqual({ early: 0, hosts: [LOOPBACK.ipv4] });
});

linux('on one node too an allreduce goes over the fabric, and connects only its partners', async () => {
  const counts = await play('allreduce', { ranks: 4, nodes: 1, settings: { 'deadlock.detect': 'off' } });
  // All pairs would have 12 ends. The kernel's table can miss a row while other processes change it.
  expect(Math.min(...counts)).toBeGreaterThan(0);
  expect(Math.min(...counts)).toBeLessThanOrEqual(8);
});

(hasIpv6 ? linux : test.skip)('an IPv6 subnet chooses IPv6', async () => {
  const results = await play('sockets', { settings: { 'tcp.interface': 'absent0, ::/64' } });
  expect(results.map(({ hosts }) => hosts)).toEqual([[LOOPBACK.ipv6], [LOOPBACK.ipv6]]);
});

linux('an interface that does not exist is refused, with those that do', async () => {
  await expect(play('sockets', { settings: { 'tcp.interface': '127.0.0.0/33' } })).rejects.toThrow(
    /No address of .* fits tcp.interface="127.0.0.0\/33".*lo \(127.0.0.1\/8\)/,
  );
});

linux('a cut connection ends the job, and names the peer', async () => {
  await expect(play('cut')).rejects.toThrow(/Lost rank [01] at 127.0.0.1 port \d+: its connection (closed|failed)/);
});

linux('an absurd frame from a rank ends the job', async () => {
  // Rank 1 sees rank 0 hang up, and either may be the first to say so.
  await expect(play('absurdFrame')).rejects.toThrow(/Lost rank (1 .* sent a malformed frame|0 .* its connection)/);
});

linux('a peer that has finalized is no death, and no socket is left', async () => {
  expect((await play('parting'))[1]).toBe(0);
});
