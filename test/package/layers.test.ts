import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, root, start } from '../launcher/support.js';

const ALLOWED = {
  'index.ts': `export * from './core/index.js'; import './core/inner.js'; import './cli/main.js';`,
  'core/index.ts': `import './inner.js'; export type T = 1;`,
  'core/inner.ts': `import type { T } from './index.js'; export type U = T;`,
  'cli/main.ts': `import '../core/inner.js'; import '../devices/a/a.js';`,
  'devices/a/a.ts': `import '../../core/index.js'; import '../shared.js';`,
  'devices/shared.ts': '',
  'plugins/tools/tool.ts': `import '../../core/index.js';`,
  'plugins/stacks/stack.ts': `import '../tools/tool.js'; import '../../devices/a/a.js';`,
  'examples/good.ts': `import 'tsmpi';`,
};

const FORBIDDEN = [
  ['core-stands-alone', 'core/bad.ts', `import '../devices/shared.js';`],
  ['layers-meet-in-the-core', 'collectives/bad.ts', `import '../devices/shared.js';`],
  ['only-stacks-name-plugins', 'plugins/fabrics/bad.ts', `import '../tools/tool.js';`],
  ['stacks-only-compose', 'plugins/stacks/bad.ts', `import '../../cli/main.js';`],
  ['core-through-its-index', 'devices/bad.ts', `import type { U } from '../core/inner.js'; export type V = U;`],
  ['examples-use-the-package', 'examples/bad.ts', `import '../index.js';`],
  ['the-kit-uses-the-package', 'testing/bad.ts', `import '../devices/shared.js';`],
  ['no-cycles', 'cli/a.ts', `import './b.js';`],
  ['no-unresolved', 'cli/b.ts', `import './a.js'; import './absent.js';`],
];

test('the layer check fails on each kind of forbidden import, and on no other', async () => {
  const copied = ['.dependency-cruiser.js', 'tsconfig.json', 'package.json'];
  const files = {
    ...ALLOWED,
    ...Object.fromEntries(FORBIDDEN.map(([, name, text]) => [name, text])),
    ...Object.fromEntries(copied.map((name) => [name, readFileSync(join(root, name), 'utf8')])),
  };
  const env = { PATH: `${join(root, 'node_modules/.bin')}:${process.env.PATH}` };
  const { code, stdout } = await start('npm', ['run', 'layers'], { cwd: folderWith(files, 'tsmpi-'), env }).ended;
  const found = [...stdout.matchAll(/error ([\w-]+): (\S+)/g)].map(([, rule, file]) => [rule, file]);
  expect(found.sort()).toEqual(FORBIDDEN.map(([rule, file]) => [rule, file]).sort());
  expect(code).not.toBe(0);
});
