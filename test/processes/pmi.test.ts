import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { cli, folderWith, JOIN, linesOf, root, start } from '../launcher/support.js';
import { startPmi } from './pmi-server.js';
import { endless, expectGone, pidsIn, pidsOf, PMI_FAILURES } from './support.js';

const library = pathToFileURL(join(root, 'dist/index.js')).href;
/** A program that plain Node can run from any folder. */
const plain = (program) => program.replace(`'tsmpi'`, JSON.stringify(library));
const sameFor = (ranks, args) => Array.from({ length: ranks }, () => args);
const runPlain = (ranks, program) =>
  startPmi(sameFor(ranks, ['p.mjs']), { cwd: folderWith({ 'p.mjs': plain(program) }) });

test('JavaScript and TypeScript programs form one job, and their children stay out of it', async () => {
  const report = `console.log(rank, world.allreduceValue(rank + 1), mpi.settings['smp.eagerLimit']);`;
  const cwd = folderWith({
    'child.mjs': plain(`${JOIN} console.log('child', world.size);`),
    'a.mjs': plain(`import { execFileSync } from 'node:child_process';
      execFileSync(process.execPath, ['child.mjs'], { stdio: 'inherit' }); ${JOIN} ${report}`),
    'b.ts': `${JOIN} const typed: number = 1; ${report}`,
  });
  const commands = [
    ['a.mjs'],
    [cli, 'run', '--set', 'smp.eagerLimit=2k', 'b.ts'],
    ['--import', pathToFileURL(join(root, 'dist/register.js')).href, 'b.ts'],
  ];
  const envOf = (rank) => ({ SLURM_STEP_NUM_TASKS: '3', TSMPI_SMP_EAGER_LIMIT: rank === 1 ? '1k' : '2k' });
  const end = await startPmi(commands, { cwd, envOf }).ended;
  expect(end).toMatchObject({ codes: [0, 0, 0], finalized: 3, stderr: '', abortCode: undefined });
  expect(linesOf(end.stdout)).toEqual(['child 1', '0 6 2k', '1 6 2k', '2 6 2k']);
});

test('long texts are exchanged, what they share is fetched once, and a private file keys the secret', async () => {
  const program = `${JOIN} import { createHash } from 'node:crypto';
    const common = Array.from({ length: 100 }, (_, i) => createHash('sha256').update(String(i)).digest('hex')).join(' ');
    const texts = await job.exchange(common + '=\\n é' + rank);
    console.log(texts.every((text, peer) => text === common + '=\\n é' + peer), Buffer.from(job.secret()).toString('hex'));`;
  const cwd = folderWith({ 'p.ts': program, key: 'k'.repeat(32) });
  chmodSync(join(cwd, 'key'), 0o600);
  const probe = join(root, 'test/processes/job-probe.ts');
  const args = [cli, 'run', '--plugin', probe, '--set', 'pmi.secretFile=key', 'p.ts'];
  const { stdout, stderr, gets } = await startPmi(sameFor(3, args), { cwd }).ended;
  expect([stderr, ...new Set(linesOf(stdout))]).toEqual(['', expect.stringMatching(/^true [0-9a-f]{64}$/)]);
  // Rank 0 fetches two texts. Another rank gets all three for the price of about one.
  expect(gets[1]).toBeLessThan(0.7 * gets[0]);
});

// A job that fails spends most of its time asleep, so these run side by side.
test.concurrent.each([
  [0o600, /secret file differs from that of rank 0/],
  [0o644, /Other users have access to the secret file/],
])('a secret file that differs is refused (mode %d)', async (mode, report) => {
  const cwd = folderWith({ 'p.mjs': plain(JOIN), 0: 'a'.repeat(32), 1: 'b'.repeat(32) });
  chmodSync(join(cwd, '0'), 0o600);
  chmodSync(join(cwd, '1'), mode);
  const envOf = (rank) => ({ TSMPI_PMI_SECRET_FILE: String(rank) });
  const { abortCode, stderr } = await startPmi(sameFor(2, ['p.mjs']), { cwd, envOf }).ended;
  expect([abortCode, stderr]).toEqual([1, expect.stringMatching(report)]);
});

test.concurrent('a secret file that the program names too late is refused', async () => {
  const program = JOIN.replace('init()', `init({ settings: { 'pmi.secretFile': 'key' } })`);
  const { abortCode, stderr } = await runPlain(2, program).ended;
  expect([abortCode, stderr]).toEqual([1, expect.stringMatching(/pmi.secretFile was set in the program/)]);
});

test.concurrent.each(PMI_FAILURES)('%s on one rank ends the job', async (action, expected, report) => {
  const { abortCode, stdout, stderr } = await runPlain(3, endless(action)).ended;
  expect([abortCode, stderr]).toEqual([expected, expect.stringMatching(report)]);
  await expectGone(pidsIn(stdout));
});

test.concurrent('a rank that skips init is named', async () => {
  const { abortCode, stderr } = await runPlain(2, `if (process.env.PMI_RANK === '1') process.exit(); ${JOIN}`).ended;
  expect([abortCode, stderr]).toEqual([1, expect.stringMatching(/Rank 1 ended without calling init/)]);
});

test.concurrent('no rank outlives the launcher, and each says why', async () => {
  const { ranks, ended } = runPlain(2, endless());
  const pids = await pidsOf(ranks[0]);
  for (const { child } of ranks) child.stdio[3].destroy();
  await expectGone(pids);
  expect((await ended).stderr).toMatch(/^(tsmpi: rank [01] on \S+ was killed, because its launcher has gone.\n){2}$/);
});

test.concurrent('a killed rank ends the job even if nobody reads its stderr', async () => {
  const { ranks, ended } = runPlain(2, endless());
  await pidsOf(ranks[0]);
  ranks[1].child.stderr.destroy();
  ranks[1].child.kill('SIGKILL');
  expect((await ended).abortCode).toBe(1);
});

describe('under other launchers', () => {
  const cwd = folderWith({ 'p.mjs': plain(`${JOIN} console.log(world.size);`) });

  test.each([
    [{ OMPI_COMM_WORLD_SIZE: '2', PMIX_RANK: '0' }, ['p.mjs'], /Open MPI.*mpiexec\.mpich/],
    [{ SLURM_STEP_NUM_TASKS: '2' }, [cli, 'run', 'p.mjs'], /srun --mpi=pmi2/],
    [{ PMIX_RANK: '0' }, [cli, 'run', 'p.mjs'], /only PMIx/],
    [{ PMI_FD: '99', PMI_RANK: '0', PMI_SIZE: '2' }, [cli, 'run', 'p.mjs'], /npx/],
  ])('%j is refused with the remedy', async (env, args, remedy) => {
    const end = await start(process.execPath, args, { cwd, env }).ended;
    expect(end).toMatchObject({ code: 1, stdout: '', stderr: expect.stringMatching(remedy) });
  });

  test.each([
    [{ SLURM_NTASKS: '8', SLURM_PROCID: '0' }, []],
    [{ SLURM_STEP_NUM_TASKS: '1', PMIX_RANK: '0' }, []],
    [{ SLURM_STEP_NUM_TASKS: '2', TSMPI_PMI_OFF: 'enabled' }, []],
    [{ SLURM_STEP_NUM_TASKS: '2' }, ['--set', 'pmi.off=true']],
  ])('%j with %j leaves the process on its own', async (env, flags) => {
    const end = await start(process.execPath, [cli, 'run', '-n', '1', ...flags, 'p.mjs'], { cwd, env }).ended;
    expect(end).toMatchObject({ code: 0, stdout: '1\n' });
  });
});
