import { chmodSync, readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { folderWith, JOIN, linesOf, run, startRun } from './support.js';

// On Node 20 a dynamic import takes a program from direct linking to the module hooks. Both must behave alike.
const WAYS = [
  ['static imports only', ''],
  ['a dynamic import', `await import('node:os');`],
];

test.each(['ts', 'mts', 'js', 'mjs'])('a .%s program has top-level await without a "type"', async (ending) => {
  const files = { 'package.json': '{}', [`p.${ending}`]: `${JOIN} console.log(rank, world.size);` };
  const { code, stdout, stderr } = await run(`-np 2 p.${ending}`, files);
  expect([code, stderr, linesOf(stdout).sort()]).toEqual([0, '', ['0 2', '1 2']]);
});

test('a .cjs program is the main module, and gets one library by import and by require', async () => {
  const program = `import('tsmpi').then(async (library) => {
    const required = require('tsmpi');
    console.log((await library.init()).world.rank, require.main === module, required.init === library.init);
  });`;
  const { stdout, stderr } = await run('-n 2 p.cjs', { 'p.cjs': program });
  expect([stderr, linesOf(stdout).sort()]).toEqual(['', ['0 true true', '1 true true']]);
});

test('the default is a rank for each core, and no rank has to call init', async () => {
  const { code, stdout } = await run('p.mjs', { 'p.mjs': 'console.log("here")' });
  expect([code, stdout]).toEqual([0, 'here\n'.repeat(availableParallelism())]);
});

describe.each(WAYS)('with %s', (_, opening) => {
  test('each file has its own place, one instance and live bindings; nothing is written', async () => {
    const folder = folderWith({
      'p.ts': `${opening}
        import { fileURLToPath } from 'node:url';
        import { count, Colour, place } from './lib/counter.js';
        import { bump } from './lib';
        bump();
        const own: string[] = [fileURLToPath(import.meta.url), __dirname];
        console.log(JSON.stringify([count, Colour.Green, own, place, process.argv.slice(1), process.env.GREETING]));`,
      'lib/counter.ts': `import './index.ts';
        export const enum Colour { Red, Green }
        export let count: number = 0;
        export function add() { count++; }
        export const place = [__filename, __dirname];`,
      'lib/index.ts': `import { add } from './counter'; export const bump = () => add();`,
    });
    const temporary = folderWith({});
    chmodSync(folder, 0o555);
    const env = { GREETING: 'hello', TMPDIR: temporary };
    const { stdout, stderr } = await run('-n 1 p.ts -np 3 --help', folder, { env });
    chmodSync(folder, 0o755);
    expect(stderr).toBe('');
    const [program, lib] = [join(folder, 'p.ts'), join(folder, 'lib')];
    const argv = [program, '-np', '3', '--help'];
    expect(JSON.parse(stdout)).toEqual([1, 1, [program, folder], [join(lib, 'counter.ts'), lib], argv, 'hello']);
    expect([readdirSync(folder).sort(), readdirSync(temporary)]).toEqual([['lib', 'p.ts'], []]);
  });

  test('a stack trace points into the TypeScript', async () => {
    const helper = 'interface Unused {\n  a: 1;\n}\n\nexport function fail(): never {\n  throw new Error("no");\n}';
    const { code, stderr } = await run('-n 1 p.ts', {
      'p.ts': `import { fail } from './helper.js';\ntype A = 1;\n${opening}\n\nfail();`,
      'helper.ts': helper,
    });
    expect(code).toBe(1);
    expect(stderr).toMatch(/Error: no\n.*helper\.ts:6:9\)\n.*p\.ts:5:1/);
  });
});

test('packages, CommonJS, JSON and computed imports load', async () => {
  const { stdout, stderr } = await run('-n 1 p.ts', {
    'p.ts': `import { twice } from 'old'; import { name } from 'modern'; import { state } from './state.js';
      const late = await import(['./la', 'te.js'].join(''));
      const { createRequire } = await import('node:module');
      console.log(twice(2), name, late.state === state, createRequire(import.meta.url)('./data.json').answer);`,
    'state.ts': 'export const state: object = {};',
    'late.ts': `export { state } from './state.js';`,
    'data.json': '{ "answer": 42 }',
    'node_modules/old/index.js': 'exports.twice = (x) => 2 * x;',
    'node_modules/modern/package.json': '{ "type": "module", "exports": { "import": "./main.js" } }',
    'node_modules/modern/main.js': 'export const name = "modern";',
  });
  expect([stderr, stdout]).toEqual(['', '4 modern true 42\n']);
});

test("the program's tsconfig.json applies, and `using` works", async () => {
  const { stdout, stderr } = await run('-n 1 p.ts', {
    'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true } }',
    'p.ts': `class A { constructor(@((_a, _b, index) => console.log(index)) x: number) {} }
      { using a = { [Symbol.dispose]: () => console.log('disposed') }; }`,
  });
  expect([stderr, stdout]).toEqual(['', '0\ndisposed\n']);
});

test.each(['ts', 'mjs', 'cjs'])('a syntax error in a .%s file is shown once, with its line', async (ending) => {
  const { code, stderr } = await run(`-n 2 p.${ending}`, { [`p.${ending}`]: '\n\nconst = 1;' });
  expect([code, stderr.match(/SyntaxError/g)?.length]).toEqual([1, 1]);
  expect(stderr).toContain(`p.${ending}:3`);
});

describe('stdin', () => {
  test('goes to rank 0, and is empty on the others', async () => {
    const program = `${JOIN} let length = 0; for await (const piece of process.stdin) length += piece.length;
      console.log(rank, length);`;
    const { stdout } = await run('-n 2 p.ts', { 'p.ts': program }, { input: 'x'.repeat(300_000) });
    expect(linesOf(stdout).sort()).toEqual(['0 300000', '1 0']);
  });

  test('shows a prompt, and does not hold up the end once the reader is closed', async () => {
    const program = `import { createInterface } from 'node:readline/promises';
      const reader = createInterface({ input: process.stdin, output: process.stdout });
      console.log('Hello', await reader.question('Name? '));
      reader.close();`;
    const { child, printed, ended } = startRun('-n 1 p.ts', { 'p.ts': program });
    await printed('Name? ');
    child.stdin.write('Ada\n');
    expect(await ended).toMatchObject({ code: 0, stdout: 'Name? Hello Ada\n' });
  });
});

test.each([
  ['-n 0 p.ts', /ranks is 0.*1 to 256/],
  ['-n 257 p.ts', /ranks is 257/],
  ['-np two p.ts', /whole number/],
  ['-n 2 --nodes 3 p.ts', /nodes is 3.*1 to 2/],
  ['--set nothing p.ts', /KEY=VALUE/],
  ['--devise smp p.ts', /Did you mean --device/],
  ['--plugin absent p.ts', /no plugin module absent/],
  ['absent.ts', /no program file absent\.ts/],
])('"run %s" is refused', async (args, message) => {
  const { code, stdout, stderr } = await run(args, { 'p.ts': 'console.log("ran")' });
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(message);
});

test('--nodes and --plugin reach the ranks, and a plugin shares modules with the program', async () => {
  const { stdout, stderr } = await run('-n 2 --nodes 2 --plugin a.ts --plugin packaged p.ts', {
    'p.ts': `${JOIN} import { loaded } from './a.js'; console.log(mpi.node, loaded.join(), globalThis.packaged);`,
    'a.ts': `export const loaded: string[] = []; export default () => { loaded.push('a'); return []; };`,
    'node_modules/packaged/index.js': 'globalThis.packaged = true; module.exports = [];',
  });
  expect([stderr, linesOf(stdout).sort()]).toEqual(['', ['0 a true', '1 a true']]);
});

test('a garbage collection between linking and running loses no module', async () => {
  const files = {
    'collect.ts': `import { setFlagsFromString } from 'node:v8'; import { runInNewContext } from 'node:vm';
      setFlagsFromString('--expose-gc'); runInNewContext('gc')();`,
    'main.ts': `import './collect.js'; import { posix } from 'node:path'; console.log(posix.sep);`,
  };
  expect(await run('-n 1 main.ts', files)).toMatchObject({ code: 0, stdout: '/\n' });
});
