// Under a real Slurm, with a controller on one machine and a daemon on each of two.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { cli, folderWith, JOIN, root } from '../launcher/support.js';
import { RUN, startMachines, testAcrossMachines } from './hosts-cluster.js';

const state = folderWith({}, 'tsmpi-slurm-');
const SLURM_CONF = join(state, 'slurm.conf');
const CONFIGURATION = `
ClusterName=test
SlurmctldHost=m1
AuthType=auth/none
CredType=cred/none
SlurmUser=root
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
MessageTimeout=60
ReturnToService=2
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
StateSaveLocation=${state}
SlurmctldPidFile=${state}/controller.pid
SlurmdPidFile=${state}/%n.pid
SlurmdSpoolDir=${state}/%n
NodeName=m[1-2] CPUs=2
PartitionName=all Nodes=ALL Default=YES State=UP
`;

let machines;
const daemons = [];
const on = (machine, command, options = {}) =>
  machines.on(machine, command, { ...options, env: { SLURM_CONF, ...options.env } });
const outputOf = async (...command) => (await on('m1', command).ended).stdout.trim();
const srun = (args, options) => on('m1', ['srun', '--quiet', '-N', '2', ...args], options);

async function until(what, isSo) {
  for (const deadline = Date.now() + 120_000; !(await isSo()); await delay(200)) {
    if (Date.now() > deadline) throw new Error(`Slurm did not get to where ${what}.`);
  }
}

beforeAll(async () => {
  writeFileSync(SLURM_CONF, CONFIGURATION);
  machines = await startMachines();
  const startDaemon = (machine, name) => {
    const daemon = on(machine, [`/usr/sbin/${name}`, '-D'], { timeout: undefined });
    daemons.push(daemon);
    return daemon.ended.then(({ stderr }) => Promise.reject(new Error(`${name} ended: ${stderr}`)));
  };
  await Promise.race([
    startDaemon('m1', 'slurmctld'),
    startDaemon('m1', 'slurmd'),
    startDaemon('m2', 'slurmd'),
    until('both nodes are idle', async () => (await outputOf('sinfo', '-h', '-o', '%D %t')) === '2 idle'),
  ]);
});

async function stopSlurm() {
  try {
    await outputOf('scancel', '--user=root');
    await until('no job is left', async () => (await outputOf('squeue', '-h')) === '');
  } finally {
    for (const { child } of daemons) child.kill('SIGTERM');
    await Promise.all(daemons.map(({ ended }) => ended));
    await machines?.close();
  }
}

// The block's own hook runs before the file's, which removes the folders.
describe('Slurm', () => {
  afterAll(stopSlurm);

  test('srun without pmi2 is refused with the remedy', async () => {
    const end = await srun(['-n', '2', ...RUN, join(root, 'examples/hello.ts')]).ended;
    expect(end).toMatchObject({ code: 1, stdout: '', stderr: expect.stringMatching(/Use srun --mpi=pmi2/) });
  });

  test('plain node runs a program', async () => {
    const program = `${JOIN} console.log(world.allreduceValue(rank + 1));`;
    const cwd = folderWith({ 'p.mjs': program.replace(`'tsmpi'`, JSON.stringify(join(root, 'dist/index.js'))) });
    const end = await srun(['--mpi=pmi2', '-n', '3', process.execPath, 'p.mjs'], { cwd }).ended;
    expect(end).toMatchObject({ code: 0, stdout: '6\n6\n6\n', stderr: '' });
  });

  test("the manual's sbatch script runs", async () => {
    const [, batch] = /```sh\n(#!.*\n#SBATCH[^`]*)```/.exec(readFileSync(join(root, 'docs/clusters.md'), 'utf8'));
    const program = `${JOIN} const nodes = world.gatherValue(mpi.node); if (rank === 0) console.log(...nodes);`;
    const cwd = folderWith({ 'job.sh': batch, 'program.ts': program }, 'tsmpi-batch-');
    mkdirSync(join(cwd, 'node_modules/.bin'), { recursive: true });
    symlinkSync(cli, join(cwd, 'node_modules/.bin/tsmpi'));
    const { code } = await on('m1', ['sbatch', '--wait', '--output=out', 'job.sh'], { cwd }).ended;
    expect([code, readFileSync(join(cwd, 'out'), 'utf8')]).toEqual([0, '0 0 1 1\n']);
  });

  testAcrossMachines(
    () => machines,
    (ranks, args, options) => srun(['--mpi=pmi2', '-n', String(ranks), ...RUN, ...args], options),
  );
});
