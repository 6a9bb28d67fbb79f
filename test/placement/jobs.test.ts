import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, folderWith, JOIN, linesOf, run, start } from '../launcher/support.js';
import { startPmi } from '../processes/pmi-server.js';
import { job } from '../support/ranks.js';

const CUSTOM = { MPICH_RANK_REORDER_METHOD: '3', MPICH_RANK_REORDER_DISPLAY: '1' };
const onLinux = process.platform === 'linux' ? test : test.skip;

test('labels, input and collectives follow the order that tsmpi report suggests', async () => {
  const program = `${JOIN} import { text } from 'node:stream/consumers';
    world.sendrecv(new Uint8Array(1e5), rank ^ 2, 0, new Uint8Array(1e5), rank ^ 2, 0);
    console.log(mpi.node, world.allgatherValue(rank).join(''), rank === 0 ? await text(process.stdin) : '-');`;
  const cwd = folderWith({ 'p.ts': program });
  await run('-n 4 --trace t.json p.ts', cwd);
  await start(process.execPath, [cli, 'report', '--ranks-per-node', '2', 't.json'], { cwd }).ended;
  const { stdout, stderr } = await run('-n 4 --nodes 2 -l p.ts', cwd, { env: CUSTOM, input: 'hi' });
  const even = readFileSync(join(cwd, 'MPICH_RANK_ORDER'), 'utf8').split(',').map(Number).indexOf(0) >> 1;
  const expected = [0, 1, 2, 3].map((rank) => `[${rank}] ${(even + rank) % 2} 0123 ${rank === 0 ? 'hi' : '-'}`);
  expect(linesOf(stdout).sort()).toEqual(expected);
  expect(linesOf(stderr)).toContain(`tsmpi: rank 1 is on node ${1 - even}; originally on node 0`);
});

onLinux('the results of launch follow a folded order of processes', async () => {
  const folder = folderWith({ 'p.mjs': 'export default (mpi) => [mpi.node, mpi.world.allgatherValue(process.pid)];' });
  const settings = { 'placement.order': 'folded' };
  const results = await job(join(folder, 'p.mjs'), { ranks: 4, nodes: 2, fabric: 'tcp', settings });
  const [first, second] = new Set(results[0][1]);
  expect(results).toEqual([0, 1, 1, 0].map((node) => [node, [first, second, second, first]]));
});

onLinux('under PMI, ranks, labels and the report of a death follow the order', async () => {
  const program = `${JOIN} console.log(world.allgatherValue(process.env.PMI_RANK).join('')); world.barrier();
    if (rank === 2) process.kill(process.pid, 'SIGKILL'); world.barrier();`;
  const cwd = folderWith({ 'p.ts': program, MPICH_RANK_ORDER: '2,0-1' });
  const commands = [0, 1, 2].map(() => [cli, 'run', '-l', 'p.ts']);
  const { stdout, stderr } = await startPmi(commands, { cwd, envOf: () => CUSTOM }).ended;
  expect(linesOf(stdout)).toEqual(['[2] 120', '[0] 120', '[1] 120']);
  expect(stderr).toMatch(/rank 2 on \S+ died[^]*the rank order is custom/);
});

test.each([
  [{ MPICH_RANK_REORDER_METHOD: '4' }, '', /MPICH_RANK_REORDER_METHOD sets placement.order to "4".*0 to 3/],
  [CUSTOM, '', /rank order file MPICH_RANK_ORDER cannot be read/],
  [{}, `{ settings: { 'placement.order': 2 } }`, /placement.order was set in the program/],
])('an order that cannot be had is refused: %j %s', async (env, options, message) => {
  const program = `import { init } from 'tsmpi'; await init(${options});`;
  const { code, stderr } = await run('-n 1 p.ts', { 'p.ts': program }, { env });
  expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
});

onLinux('ranks are bound to distinct cores of those that they inherit, and are not taken for crowded', async () => {
  const probe = new URL('../processes/job-probe.ts', import.meta.url).href;
  const program = `${JOIN} import { availableParallelism } from 'node:os';
    console.log(availableParallelism(), globalThis.job.crowded);`;
  const args = [cli, 'run', '-n', '2', '--bind', '--plugin', probe, 'p.ts'];
  const options = { cwd: folderWith({ 'p.ts': program }), env: { MPICH_CPUMASK_DISPLAY: '1' } };
  const coresIn = (stderr) => linesOf(stderr).map((line) => /may run on cores (\d+)$/.exec(line)[1]);
  const allowed = /^Cpus_allowed_list:\s*(\S+)/m.exec(readFileSync('/proc/self/status', 'latin1'))[1];
  const last = /\d+$/.exec(allowed)[0];

  const free = await start(process.execPath, args, options).ended;
  expect(free.stdout).toBe(`1 ${allowed === last}\n`.repeat(2));
  expect(new Set(coresIn(free.stderr)).size).toBe(allowed === last ? 1 : 2);
  const held = await start('taskset', ['-c', last, process.execPath, ...args], options).ended;
  expect([held.stdout, coresIn(held.stderr)]).toEqual(['1 true\n'.repeat(2), [last, last]]);
});

describe('--hosts', () => {
  function handOver(version, args) {
    const script = `#!/bin/sh
      if [ "$1" = --version ]; then echo '${version}'; exit; fi
      while read -r line; do echo "$line"; done <"$2"; shift 5; printf '<%s>' "$@"; exit 9`;
    const cwd = folderWith({ mpiexec: script, 'p.ts': '' });
    chmodSync(join(cwd, 'mpiexec'), 0o755);
    return start(process.execPath, [cli, 'run', ...args], { cwd, env: { PATH: cwd } }).ended;
  }

  onLinux('gives Hydra the hosts and each argument as it is', async () => {
    const args = ['--hosts', 'a,b:4,a', '--set', 'x.y=1 2', 'p.ts', '$HOME; b', ''];
    const passed = ['-n', '6', process.execPath, cli, 'run', ...args].map((arg) => `<${arg}>`).join('');
    expect(await handOver('HYDRA build details:', args)).toMatchObject({ code: 9, stdout: `a:2\nb:4\n${passed}` });
  });

  test.each([
    ['mpiexec (OpenRTE) 4.1.4', [], /needs Hydra.*apt install mpich/],
    ['HYDRA build details:', [':', 'other'], /would take the argument ":"/],
  ])('starts nothing with %s and %j', async (version, args, message) => {
    const end = await handOver(version, ['--hosts', 'a', 'p.ts', ...args]);
    expect(end).toMatchObject({ code: 1, stdout: '', stderr: expect.stringMatching(message) });
  });
});
