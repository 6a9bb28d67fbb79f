// tsmpi run --hosts and --hostfile, through the real Hydra, across two machines.
import { folderWith, JOIN, linesOf } from '../launcher/support.js';
import { endless, expectGone, pidsOf } from '../processes/support.js';
import { RUN, script, startMachines, testAcrossMachines } from './hosts-cluster.js';

const RSH = { HYDRA_LAUNCHER: 'rsh', HYDRA_LAUNCHER_EXEC: script('hosts-rsh.sh') };

let machines;
beforeAll(async () => (machines = await startMachines()));
afterAll(() => machines?.close());

const run = (args, options = {}) =>
  machines.on('m1', [...RUN, ...args], { ...options, env: { ...RSH, ...options.env } });

test('a hostfile gives the ranks, and flags, arguments and input arrive as they were typed', async () => {
  const program = `${JOIN} import { hostname } from 'node:os'; import { text } from 'node:stream/consumers';
    const input = rank === 0 ? await text(process.stdin) : '-';
    console.log(hostname(), mpi.settings['tcp.timeout'], input, JSON.stringify(process.argv.slice(2)));`;
  const cwd = folderWith({ 'p.ts': program, hosts: '\ufeffm2 slots=1\r\nm1 # here\r\nm2' });
  const args = ['a  b', '$HOME;"', '-n', '--help', ''];
  const flags = ['--hostfile', 'hosts', '-l', '--set', 'tcp.timeout=77', '--set', 'placement.order=roundRobin'];
  const job = run([...flags, 'p.ts', ...args], { cwd });
  job.child.stdin.end('hi');
  const { stdout, stderr } = await job.ended;
  const expected = ['[0] m2 77 hi', '[1] m1 77 -', '[2] m2 77 -'].map((line) => `${line} ${JSON.stringify(args)}`);
  expect([linesOf(stdout).sort(), stderr]).toEqual([expected, '']);
});

test('one rank runs on the host that is named', async () => {
  const program = `${JOIN} import { hostname } from 'node:os'; console.log(world.size, hostname());`;
  const end = await run(['--hosts', 'm2', 'p.ts'], { cwd: folderWith({ 'p.ts': program }) }).ended;
  expect(end).toMatchObject({ code: 0, stdout: '1 m2\n' });
});

test('no rank outlives tsmpi run', async () => {
  const job = run(['--hosts', 'm1,m2', 'p.ts'], { cwd: folderWith({ 'p.ts': endless() }) });
  const pids = await pidsOf(job);
  job.child.kill('SIGKILL');
  await expectGone(pids);
});

testAcrossMachines(
  () => machines,
  (ranks, args, options) => run(['--hosts', `m1:2,m2:${ranks - 2}`, ...args], options),
);
