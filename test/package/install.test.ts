// Uses the package as a stranger would. It works on a copy of the checkout, and needs the npm registry.
import { copyFileSync, cpSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { folderWith, linesOf, root, start } from '../launcher/support.js';

const CONSUMER = {
  'package.json': '{ "private": true, "type": "module" }',
  'tsconfig.json': JSON.stringify({
    compilerOptions: { strict: true, target: 'ES2022', module: 'NodeNext', types: ['node'], noEmit: true },
    files: ['sum.ts', 'host.ts'],
  }),
  'sum.ts': `import { init, Op } from 'tsmpi';
    const { world } = await init();
    const sum = new Float64Array(1);
    world.allreduce(Float64Array.of(world.rank + 1), sum, Op.SUM);
    console.log('sum', sum[0]);
    // @ts-expect-error A rank is a number, so the types are real ones.
    export const wrong: string = world.rank;`,
  'host.ts': `import { launch } from 'tsmpi';
    export const ranks: number[] = await launch<number>({ ranks: 2, program: 'job.mjs' });
    console.log(ranks);`,
  'job.mjs': 'export default (mpi) => mpi.world.rank;',
};

async function shell(cwd, command, ...args) {
  const { code, stdout, stderr } = await start(command, args, { cwd, timeout: 500_000 }).ended;
  if (code !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

let clone;

beforeAll(async () => {
  clone = folderWith({}, 'tsmpi-clone-');
  const listed = await shell(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of listed.split('\0').filter((name) => name && existsSync(join(root, name)))) {
    mkdirSync(dirname(join(clone, file)), { recursive: true });
    copyFileSync(join(root, file), join(clone, file));
  }
  await shell(clone, 'git', 'init', '-q');
  await shell(clone, 'git', 'add', '.');
  await shell(clone, 'git', '-c', 'user.name=test', '-c', 'user.email=test@localhost', 'commit', '-qm', 'Copy');
});

async function install(source, workspace) {
  const folder = folderWith(CONSUMER, 'tsmpi-consumer-');
  if (workspace) cpSync(workspace, folder, { recursive: true });
  const { devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const tools = ['typescript', '@types/node'].map((name) => `${name}@${devDependencies[name]}`);
  await shell(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source, ...tools);
  return folder;
}

async function checkInstalled(folder) {
  const bin = (name, ...args) => shell(folder, join(folder, 'node_modules/.bin', name), ...args);

  expect(linesOf(await bin('tsmpi', 'run', '-n', '3', 'sum.ts'))).toEqual(['sum 6', 'sum 6', 'sum 6']);
  expect(await bin('tsc', '--noEmit', 'false', '--outDir', 'out')).toBe('');
  expect(await shell(folder, process.execPath, 'out/host.js')).toBe('[ 0, 1 ]\n');
  const notices = readFileSync(join(folder, 'node_modules/tsmpi/dist/THIRD-PARTY-NOTICES.txt'), 'utf8');
  for (const name of ['commander', 'reflect-metadata', 'rxjs', 'tsyringe']) expect(notices).toContain(`\n${name} `);
}

test('the lockfile names no registry', () => {
  expect(readFileSync(join(root, 'package-lock.json'), 'utf8')).not.toContain('"resolved"');
});

test('npm start works in a fresh clone', async () => {
  const output = await shell(clone, 'npm', 'start');
  expect(output).toMatch(/verif/i);
  expect(output).toMatch(/speed-?up/i);
});

describe('the packed package', () => {
  let folder;

  // The example plugins are the workspaces of the project that installs it.
  beforeAll(async () => {
    await shell(clone, process.execPath, 'scripts/bootstrap.js');
    const packed = linesOf(await shell(clone, 'npm', 'pack', '--silent', '--ignore-scripts=false')).at(-1);
    folder = await install(join(clone, packed), join(clone, 'examples/plugins'));
  });

  test('runs TypeScript, and its types serve a strict project', () => checkInstalled(folder));

  test('builds the example plugins, which pass their suites and run NAS CG', async () => {
    await shell(folder, 'npm', 'run', 'build');
    const passes = [...(await shell(folder, 'npm', 'test')).matchAll(/^\S+ pass (\d+)$/gm)];
    expect(passes.map(([, count]) => Number(count) > 0)).toEqual([true, true, true, true, true]);

    for (const name of ['nas', 'share.ts'])
      cpSync(join(clone, 'examples', name), join(folder, name), { recursive: true });
    const tsmpi = (...args) => shell(folder, join(folder, 'node_modules/.bin/tsmpi'), ...args);
    const stack = ['--stack', 'tsmpi-example-stack'];
    expect(await tsmpi('run', '-n', '4', ...stack, 'nas/cg.ts')).toMatch(/: verified\n.*unbuffered: 0 sends/);
    expect(await tsmpi('info', ...stack)).toMatch(/parcel/);
  });
});

test('the package works from a git URL too', async () => checkInstalled(await install(`git+${pathToFileURL(clone)}`)));
