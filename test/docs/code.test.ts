import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { cli, folderWith, linesOf, root, start } from '../launcher/support.js';
import { pages } from './pages.js';
import { programsOf } from './programs.js';

/** The performance page shows one row of the benchmark, which is an expression. This makes a module of it. */
function withContext(program) {
  if (program.page !== 'docs/performance.md' || !program.code.startsWith('{')) return program;
  const type = `import(${JSON.stringify(join(root, 'bench/row.js'))}).KernelRow`;
  const context = `export const row = (barrier: ${type}['kernel']): ${type} => (`;
  return { ...program, code: `${context}${program.code})`, aligned: `${context}${program.aligned})` };
}

const programs = [...pages, 'scripts/api-front-page.md'].flatMap(programsOf).map(withContext);

/** A project with tsmpi installed, and a folder of programs for each page. */
function projectWith(form, more = {}) {
  const files = Object.fromEntries(programs.map((program) => [join(program.page, program.name), program[form]]));
  expect(Object.keys(files)).toHaveLength(programs.length);
  const folder = folderWith({ ...files, ...more, 'package.json': '{ "type": "module" }' }, 'tsmpi-docs-');
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/tsmpi'));
  return folder;
}

test('all programs pass strict type checking', async () => {
  const config = {
    extends: join(root, 'tsconfig.json'),
    compilerOptions: { noEmit: true, rootDir: '/', typeRoots: [join(root, 'node_modules/@types')] },
    include: ['**/*.ts'],
    exclude: ['node_modules'],
  };
  const cwd = projectWith('aligned', { 'tsconfig.json': JSON.stringify(config) });
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  const { code, stdout } = await start(process.execPath, [tsc], { cwd, timeout: 110_000 }).ended;
  expect({ code, stdout }).toEqual({ code: 0, stdout: '' });
});

describe('running', () => {
  let project;
  beforeAll(() => {
    project = projectWith('code');
  });

  test.each(programs)('$page: $name', async ({ page, command: [tool, ...args], output }) => {
    const cwd = join(project, page);
    const end = await start(process.execPath, tool === 'node' ? args : [cli, ...args], { cwd }).ended;
    if (output === undefined) return expect(end).toMatchObject({ code: 0, stderr: '' });
    expect(linesOf(end.stdout + end.stderr).sort()).toEqual(linesOf(output).sort());
    expect(end.code).toBe(/^tsmpi: /m.test(output) ? 1 : 0);
  });
});
