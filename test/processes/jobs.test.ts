import { once } from 'node:events';
import { join } from 'node:path';
import { launch } from 'tsmpi';
import { folderWith, JOIN, linesOf, run, startRun } from '../launcher/support.js';
import { endless, expectGone, pidsIn, pidsOf } from './support.js';

test('each node of a network is a process, whose ranks use smp, and launch returns their results', async () => {
  const program = `export default ({ world, node, events$ }, data) => {
    const devices = {};
    events$.subscribe(({ device, peer }) => device && (devices[peer] = device));
    for (let peer = 0; peer < world.size; peer++) if (peer !== world.rank) world.isendValue(0, peer);
    for (let peer = 0; peer < world.size; peer++) if (peer !== world.rank) world.recvValue(peer);
    return { node, pid: process.pid, data, devices };
  };`;
  const options = { program: join(folderWith({ 'p.ts': program }), 'p.ts'), ranks: 3, nodes: 2, fabric: 'tcp' };
  const results = await launch({ ...options, data: 5n });
  expect(results.map(({ node, data }) => [node, data])).toEqual([0, 0, 1].map((node) => [node, 5n]));
  expect(results.map(({ pid }) => pid === results[0].pid)).toEqual([true, true, false]);
  expect(results[0].devices).toEqual({ 1: 'smp', 2: expect.stringMatching(/^(gni|portals[34])$/) });
  await expectGone(results.map(({ pid }) => pid));
  await expect(launch({ ...options, data: new SharedArrayBuffer(4) })).rejects.toThrow(/no SharedArrayBuffer/);
});

test('input reaches rank 0, and lines come whole and in order', async () => {
  const program = `${JOIN} import { text } from 'node:stream/consumers';
    const input = world.bcastValue(await text(process.stdin), 0);
    for (let turn = 0; turn < 100; turn++) {
      if (turn % 2 === rank) process.stdout.write(input), console.log(turn);
      world.barrier();
    }`;
  const { code, stdout } = await run('-n 2 --processes -l p.ts', { 'p.ts': program }, { input: 'in' });
  expect([code, linesOf(stdout)]).toEqual([0, Array.from({ length: 100 }, (_, turn) => `[${turn % 2}] in${turn}`)]);
});

test.each([
  [`throw new RangeError('bad')`, 1, /rank 1 failed.*\nRangeError: bad\n.*p\.ts:7/],
  [`process.kill(process.pid, 'SIGKILL')`, 137, /rank 1 was killed by SIGKILL/],
])('%s on one rank ends the job', async (action, expected, report) => {
  const { code, stdout, stderr } = await run('-n 3 --processes p.ts', { 'p.ts': endless(action) });
  expect([code, stderr]).toEqual([expected, expect.stringMatching(report)]);
  await expectGone(pidsIn(stdout));
});

test('no rank outlives a launcher that is killed', async () => {
  const job = startRun('-n 2 --processes p.ts', { 'p.ts': endless() });
  const pids = await pidsOf(job);
  job.child.kill('SIGKILL');
  await expectGone(pids);
  expect((await job.ended).stderr).toMatch(/the launcher has gone, which ended rank 1/);
});

test.each([
  ['Ctrl-C', -1],
  ['SIGINT to the launcher alone', 1],
])('%s ends all processes, in silence', async (_, sign) => {
  const job = startRun('-n 2 --processes p.ts', { 'p.ts': endless() }, { detached: true });
  const pids = await pidsOf(job);
  process.kill(sign * job.child.pid, 'SIGINT');
  await expectGone(pids);
  expect(await job.ended).toMatchObject({ signal: 'SIGINT', stderr: '' });
});

test('a signal ends the job though nobody reads its output', async () => {
  const program = `${JOIN} for (;;) console.log('x'.repeat(2 ** 20));`;
  const job = startRun('-n 2 --processes p.ts', { 'p.ts': program });
  await job.printed('xxx');
  job.child.stdout.pause();
  job.child.kill('SIGTERM');
  expect(await once(job.child, 'exit')).toEqual([null, 'SIGTERM']);
  job.child.stdout.destroy();
});
