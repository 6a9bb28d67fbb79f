// A cluster of two machines, which are network namespaces inside one that the test makes. Needs root.
import { join } from 'node:path';
import conformance from '../conformance/suite.js';
import { cli, folderWith, JOIN, linesOf, root, start } from '../launcher/support.js';
import { endless, expectGone, pidsIn, pidsOf, PMI_FAILURES } from '../processes/support.js';
import { sharedFile } from '../../testing/shared-file.js';

export const RUN = [process.execPath, cli, 'run'];
export const script = (name) => join(root, 'test/interop', name);
export const words = (count) => new Int32Array(new SharedArrayBuffer(4 * count));

/** `on` starts a command on the machine m1 or m2. */
export async function startMachines() {
  const holder = start('unshare', ['--net', '--mount', script('hosts-network.sh')], { timeout: undefined });
  await holder.printed('ready');
  const on = (machine, command, { cwd = root, env, ...options } = {}) => {
    const enter = ['--target', String(holder.child.pid), '--net', '--mount', `--wd=${cwd}`];
    const all = { timeout: 240_000, env: { TSMPI_TCP_INTERFACE: 'data', ...env }, ...options };
    return start('nsenter', [...enter, script('hosts-on.sh'), machine, ...command], all);
  };
  return { on, close: () => (holder.child.stdin.end(), holder.ended) };
}

/** Runs cases of a file made with `suite`, or all if `names` is null, and expects every rank to pass. */
export async function expectSuite(startProgram, path, names, ranks, data) {
  const file = sharedFile({ reached: words(ranks), data });
  const program = `${JOIN} import suite from ${JSON.stringify(join(root, path))};
    const orders = { names: ${JSON.stringify(names)} ?? suite.names, ...${JSON.stringify(file.stand)} };
    await suite(mpi, { inFiles: orders });
    console.log('passed');`;
  const end = await startProgram(program).ended;
  file.remove();
  expect(end).toMatchObject({ code: 0, stdout: 'passed\n'.repeat(ranks), stderr: '' });
}

/**
 * What must hold under any launcher. `launch(ranks, args, options)` starts `tsmpi run` with the arguments, with the
 * first two ranks on m1 and the rest on m2.
 */
export function testAcrossMachines(machines, launch) {
  const launchText = (ranks, program, env, files) =>
    launch(ranks, ['p.ts'], { cwd: folderWith({ 'p.ts': program, ...files }), env });

  test('NAS IS verifies', async () => {
    const end = await launch(4, [join(root, 'examples/nas/is.ts')]).ended;
    expect(end).toMatchObject({ code: 0, stdout: expect.stringMatching(/verified/) });
  });

  test('the conformance suite passes', () =>
    expectSuite((text) => launchText(3, text), 'test/conformance/suite.ts', conformance.names, 3, { flag: words(1) }));

  test.each([
    ['0', 'm1 m2 m1 m2'],
    ['2', 'm1 m2 m2 m1'],
    ['3', 'm2 m1 m2 m1'],
  ])('MPICH_RANK_REORDER_METHOD=%s gives %s', async (method, hosts) => {
    const program = `${JOIN} import { hostname } from 'node:os';
      const all = world.gatherValue(hostname()); if (rank === 0) console.log(...all);`;
    const env = { MPICH_RANK_REORDER_METHOD: method, MPICH_RANK_REORDER_DISPLAY: '1' };
    const { code, stdout, stderr } = await launchText(4, program, env, { MPICH_RANK_ORDER: '3,1,0,2' }).ended;
    expect([code, stdout]).toEqual([0, `${hosts}\n`]);
    expect(linesOf(stderr)).toContain(`tsmpi: rank 1 is on ${hosts.split(' ')[1]}; originally on m1`);
  });

  test.each(PMI_FAILURES)('%s on one rank ends the job on both machines', async (action, _, report) => {
    const { code, signal, stdout, stderr } = await launchText(3, endless(action)).ended;
    expect({ failed: code > 0, signal, stderr }).toEqual({
      failed: true,
      signal: null,
      stderr: expect.stringMatching(report),
    });
    await expectGone(pidsIn(stdout));
  });

  test('a cut link ends the job, and the peer is named', async () => {
    const program = `${JOIN} const pids = world.allgatherValue(process.pid); world.barrier();
      if (rank === 0) console.log('pids', JSON.stringify(pids), 'ready');
      for (;;) { world.barrier(); await new Promise((resolve) => setTimeout(resolve, 100)); }`;
    const setLink = (state) => machines().on('m2', ['ip', 'link', 'set', 'data', state]).ended;
    const job = launchText(3, program, { TSMPI_TCP_TIMEOUT: '4' });
    const pids = await pidsOf(job);
    await setLink('down');
    const { code, stderr } = await job.ended.finally(() => setLink('up'));
    expect([code > 0, stderr]).toEqual([true, expect.stringMatching(/Lost rank \d at 10\.9\.0\.[12]/)]);
    await expectGone(pids);
  });
}
