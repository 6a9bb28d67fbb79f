import { cli, folderWith, JOIN, run, start } from '../launcher/support.js';

const withOptions = (options, body = '') => ({
  'main.ts': `import * as t from 'tsmpi'; import { threadId } from 'node:worker_threads';
    const mpi = await t.init(${options}); const { world } = mpi; ${body}`,
});

describe('settings', () => {
  const shown = withOptions(
    `{ plugins: [t.smp({ eagerLimit: 100, chunkSize: 200, unexpectedLimit: 300, singleCopySize: 400 })],
       settings: { 'smp.eagerLimit': 101, 'smp.chunkSize': 201, 'smp.unexpectedLimit': 301 } }`,
    'console.log(JSON.stringify(mpi.settings));',
  );

  test('a flag beats the environment, which beats code, which beats the default', async () => {
    const env = {
      TSMPI_SMP_EAGER_LIMIT: '102',
      TSMPI_SMP_CHUNK_SIZE: '2 KiB',
      MPICH_SMP_SINGLE_COPY_OFF: '1',
      TSMPI_SMP_OFF: '',
    };
    const { stdout } = await run('-n 1 --set smp.eagerLimit=1k main.ts', shown, { env });
    expect(JSON.parse(stdout)).toMatchObject({
      'smp.eagerLimit': '1k',
      'smp.chunkSize': '2k',
      'smp.unexpectedLimit': '301',
      'smp.singleCopySize': '400',
      'smp.singleCopyOff': 'true',
      'smp.off': 'false',
    });
  });

  test.each([
    ['--set smp.eagerLimt=1k', {}, /"smp.eagerLimt" is not a known setting\. Did you mean "smp.eagerLimit"/],
    ['--set smp.eagerLimit=9g', {}, /--set sets smp.eagerLimit to "9g"\. It takes a size from 0 to 64k/],
    ['--nodes 1', { TSMPI_SMP_CHUNKSIZE: '1k' }, /Did you mean "TSMPI_SMP_CHUNK_SIZE"/],
    ['--nodes 1', { MPICH_SMP_OFF: 'maybe' }, /MPICH_SMP_OFF sets smp.off to "maybe"/],
    ['--device smq', {}, /no device "smq"\. Did you mean "smp"/],
    ['--stack defualt', {}, /Did you mean "default"/],
    ['--device smp --set smp.off=1', {}, /The device smp cannot reach rank/],
  ])('%s %j is refused with the remedy', async (flags, env, message) => {
    const { code, stderr } = await run(`-n 2 ${flags} main.ts`, { 'main.ts': JOIN }, { env });
    expect(code).toBe(1);
    expect(stderr).toMatch(message);
  });

  test('the display variables print once, and a variable with no meaning says so', async () => {
    const display = { MPICH_ENV_DISPLAY: '1', MPICH_VERSION_DISPLAY: '1' };
    const idle = { MPICH_FAST_MEMCPY: '1', MPICH_PTL_MATCH_OFF: '1', MPICH_GNI_NUM_BUFS: '8' };
    const env = { ...display, ...idle, MPICH_SMP_SINGLE_COPY_OFF: '1' };
    const { stderr } = await run('-n 2 --stack xt4 main.ts', { 'main.ts': JOIN }, { env });
    for (const line of [/^tsmpi \d+\.\d+\.\d+ on Node/gm, /smp.eagerLimit = /g]) {
      expect(stderr.match(line)).toHaveLength(1);
    }
    expect(stderr.match(/\w+ has no effect.*/g)).toEqual([
      'MPICH_FAST_MEMCPY has no effect here: long copies always use memcpy.',
      'MPICH_PTL_MATCH_OFF has no effect here: it sets portals3.matchOff, and no message goes through portals3.',
      'MPICH_GNI_NUM_BUFS has no effect here: it sets gni.dmaBuffers, and the stack has no gni.',
    ]);
  });

  test('MPICH_ABORT_ON_ERROR makes a caught error fatal', async () => {
    const files = { 'main.ts': `${JOIN} try { world.sendValue(1, 9); } catch {}` };
    expect((await run('-n 1 main.ts', files)).code).toBe(0);
    const { code, stderr } = await run('-n 1 main.ts', files, { env: { MPICH_ABORT_ON_ERROR: '1' } });
    expect([code, stderr]).toEqual([1, expect.stringContaining('MPI_ERR_RANK')]);
  });
});

describe('composition', () => {
  const service = (fields) => `{ kind: 'service', name: 'mine', description: '', create: () => 1, ${fields} }`;

  test.each([
    [`{ plugins: [t.smp] }`, /A plugin is a function.*as in smp\(\)/],
    [`{ plugins: [t.smp(), t.smp()] }`, /Two plugins are named smp/],
    [`{ plugins: [t.smp({ eagerLimt: 1 })] }`, /Did you mean "eagerLimit"/],
    [`{ plugin: [] }`, /Did you mean "plugins"/],
    [`{ plugins: [${service('apiVersion: 99')}] }`, /needs API version 99/],
    [`{ plugins: [${service("requires: ['other']")}] }`, /mine requires other/],
    [`{ stack: [t.shm()] }`, /No device of the stack can reach rank/],
    [`{ stack: [t.smp()] }`, /No fabric of the stack can reach rank/],
    [
      `{ settings: { 'smp.eagerLimit': threadId } }`,
      /different stacks: only rank 0 has smp.eagerLimit=\d+; only rank 1/,
    ],
  ])('init(%s) is refused with the remedy', async (options, message) => {
    const { code, stderr } = await run('-n 2 main.ts', withOptions(options));
    expect(code).toBe(1);
    expect(stderr).toMatch(message);
  });

  test("a stranger's tool, service and algorithm take part, and tsmpi info lists them", async () => {
    const folder = folderWith({
      'mine.ts': `import { defineAlgorithm, definePlugin, setting } from 'tsmpi';
        export default () => [
          definePlugin({ kind: 'service', name: 'log', description: 'Prints', create: ({ prefix }) => (line: string) => console.log(prefix + line),
            settings: { prefix: setting.text({ help: 'Starts a line.', default: '' }) } }),
          definePlugin({ kind: 'tool', name: 'spy', description: 'Spies', requires: ['log'], create(_, container) {
            const log = container.resolve('log');
            return {
              start: (mpi) => mpi.events$.subscribe((event) => event.type === 'collective' && log(event.algorithm)),
              around: ({ name, args }, proceed) => (log(name), name === 'isendValue' ? proceed(['changed', ...args.slice(1)]) : proceed()),
              stop: () => log('stop'),
            };
          } }),
          defineAlgorithm({ operation: 'barrier', name: 'none', description: 'Only for one rank', *run() {} }),
        ];`,
      'main.ts': `${JOIN} import { waitAll } from 'tsmpi';
        waitAll([world.isendValue('sent', 0)]); console.log(world.recvValue()); world.barrier();`,
    });
    const { stdout } = await run('-n 1 --plugin mine.ts --set log.prefix=> main.ts', folder);
    expect(stdout.split('\n')).toEqual([
      '>isendValue',
      '>waitAll',
      '>recvValue',
      'changed',
      '>barrier',
      '>none',
      '>finalize',
      '>stop',
      '',
    ]);

    const info = await start(process.execPath, [cli, 'info', '--plugin', 'mine.ts', '--set', 'log.prefix=x'], {
      cwd: folder,
    }).ended;
    expect(info.stdout).toMatch(
      /Devices\n {2}smp .*barrier\.none +Only for one rank.*spy +Spies.*log\.prefix = x {2}\(from --set/s,
    );
  });
});

describe('the life of a rank', () => {
  test('plain node gives one rank, and init gives the same object again', async () => {
    const program = `import { init } from 'tsmpi'; const mpi = await init();
      console.log(mpi.world.size, mpi === await init(), await init({ device: 'smp' }).catch((error) => error.code));`;
    const { stdout, code } = await start(process.execPath, ['--input-type=module', '-e', program]).ended;
    expect([code, stdout]).toEqual([0, '1 true MPI_ERR_OTHER\n']);
  });

  test('a clean exit sees buffered sends out and copes with what is left open', async () => {
    const { stdout, code } = await run('-n 2 main.ts', {
      'main.ts': `${JOIN} import { Keyval } from 'tsmpi';
        world.dup().irecv(new Uint8Array(1));
        if (rank === 0) {
          mpi.self.setAttr(Keyval.create({ delete: () => world.sendValue('from finalize', 1, 1) }), 1);
          world.bsend(new Uint8Array(3e6).fill(7), 1);
          process.exit(0);
        }
        const got = new Uint8Array(3e6);
        console.log(world.recvValue(0, 1), world.recv(got).count, got.at(-1));`,
    });
    expect([code, stdout]).toEqual([0, 'from finalize 3000000 7\n']);
  });

  test('calls after finalize are refused, and an error in a using block is not hidden by it', async () => {
    const late = await run('-n 2 main.ts', { 'main.ts': `${JOIN} mpi.finalize(); mpi.finalize(); world.barrier();` });
    expect(late.stderr).toMatch(/in barrier.*has finalized/);
    const { stderr } = await run('-n 2 main.ts', {
      'main.ts': `import { init } from 'tsmpi'; using mpi = await init();
        if (mpi.world.rank === 0) throw new Error('boom'); mpi.world.recvValue(0);`,
    });
    expect(stderr).toMatch(/boom/);
  });
});
