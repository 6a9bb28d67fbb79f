// Under MPICH's own mpiexec, on this host.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import conformance from '../conformance/suite.js';
import { folderWith, JOIN, linesOf, root, start } from '../launcher/support.js';
import { endless, expectGone, pidsIn, pidsOf, PMI_FAILURES } from '../processes/support.js';
import { expectSuite, RUN, words } from './hosts-cluster.js';

const parentOf = (pid) => Number(/^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'latin1'))[1]);

const mpiexec = (args, files = {}) =>
  start('mpiexec.mpich', ['-hosts', '127.0.0.1', ...args], { cwd: folderWith(files) });

function runSuite(path, names, ranks, flags, data) {
  const startProgram = (program) => mpiexec(['-n', String(ranks), ...RUN, ...flags, 'p.ts'], { 'p.ts': program });
  return expectSuite(startProgram, path, names, ranks, data);
}

test('NAS IS verifies', async () => {
  const { code, stdout } = await mpiexec(['-n', '4', ...RUN, join(root, 'examples/nas/is.ts')]).ended;
  expect([code, stdout]).toEqual([0, expect.stringMatching(/verified/)]);
});

test.each([[[]], [['--device', 'portals4', '--fabric', 'tcp']]])('the conformance suite passes with %j', (flags) =>
  runSuite('test/conformance/suite.ts', conformance.names, 3, flags, { flag: words(1) }),
);

test('operations advance while the ranks compute', () =>
  runSuite('test/processes/progress.ranks.ts', null, 2, ['--device', 'gni', '--fabric', 'tcp'], { flags: words(2) }));

test('several programs form one job', async () => {
  const program = (name) => `${JOIN} const all = world.gatherValue('${name}'); if (rank === 0) console.log(...all);`;
  const files = { 'a.ts': program('a'), 'b.ts': program('b') };
  const { stdout } = await mpiexec(['-n', '1', ...RUN, 'a.ts', ':', '-n', '2', ...RUN, 'b.ts'], files).ended;
  expect(linesOf(stdout)).toEqual(['a b b']);
});

test('a process in another network namespace is on another host', async () => {
  const program = `import { init } from 'tsmpi'; await init({ device: 'smp' });`;
  const args = ['-n', '1', ...RUN, 'p.ts', ':', '-n', '1', 'unshare', '--map-root-user', '--net', ...RUN, 'p.ts'];
  expect((await mpiexec(args, { 'p.ts': program }).ended).stderr).toMatch(/smp cannot reach rank/);
});

test.each(PMI_FAILURES)('%s on one rank ends the job', async (action, expected, report) => {
  const { code, stdout, stderr } = await mpiexec(['-n', '3', ...RUN, 'p.ts'], { 'p.ts': endless(action) }).ended;
  expect([code, stderr]).toEqual([expected, expect.stringMatching(report)]);
  await expectGone(pidsIn(stdout));
});

test.each(['mpiexec', 'its proxy'])('no rank outlives %s', async (victim) => {
  const job = mpiexec(['-n', '2', ...RUN, 'p.ts'], { 'p.ts': endless() });
  const pids = await pidsOf(job);
  process.kill(victim === 'mpiexec' ? job.child.pid : parentOf(pids[0]), 'SIGKILL');
  await expectGone(pids);
});

test("Open MPI's mpiexec is refused with the remedy", async () => {
  const flags = ['--allow-run-as-root', '--oversubscribe', '--mca', 'oob_tcp_if_include', 'lo', '-n', '2'];
  const { code, stderr } = await start('mpiexec.openmpi', [...flags, ...RUN, join(root, 'examples/hello.ts')]).ended;
  expect([code, stderr]).toEqual([1, expect.stringMatching(/Open MPI.*mpiexec\.mpich/)]);
});
