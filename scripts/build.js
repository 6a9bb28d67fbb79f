// Bundles the library into few files, because every rank loads it and a module costs more than its bytes.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, transform } from 'esbuild';
import { leanBuiltins, leanCore, shareLibrary, splitSubcommands } from './build-plugins.js';
import { restoreConstants } from './constants.js';
import { noticesFor } from './notices.js';
import { simdDefinition } from './simd.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');

const common = {
  absWorkingDir: root,
  outdir: 'dist',
  bundle: true,
  write: false,
  metafile: true,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  conditions: ['es2015'],
  alias: { rxjs: './node_modules/rxjs/dist/esm/index.js', tslib: './node_modules/tslib/tslib.es6.mjs' },
  // Also for files that a plugin resolves. A field that starts as undefined loses its type in V8's compiler.
  tsconfig: join(root, 'tsconfig.json'),
  define: await simdDefinition(),
  external: ['esbuild'],
  logLevel: 'warning',
};

const REQUIRE =
  "import { createRequire as requireAt } from 'node:module';\nconst require = requireAt(import.meta.url);";

const bundleModule = (entryPoints, ...plugins) =>
  build({
    ...common,
    entryPoints,
    format: 'esm',
    banner: { js: REQUIRE },
    plugins: [leanBuiltins, leanCore, ...plugins],
  });

// A thread starts sooner from CommonJS, since Node then never loads its loader for ES modules.
const bundleScript = (entryPoints, ...plugins) =>
  build({
    ...common,
    entryPoints,
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
    define: { ...common.define, 'import.meta.url': 'bundleUrl' },
    banner: { js: "'use strict';\nconst bundleUrl = require('node:url').pathToFileURL(__filename).href;" },
    plugins: [leanBuiltins, leanCore, ...plugins],
  });

/** An entry's ES module, which passes on the exports of its one CommonJS bundle. */
async function facade(source, bundle, ...plugins) {
  const entryPoints = { facade: source };
  const { metafile } = await build({ ...common, entryPoints, plugins, format: 'esm', logLevel: 'silent' });
  const names = metafile.outputs['dist/facade.js'].exports;
  return `${REQUIRE}\nexport const { ${names.join(', ')} } = require('./${bundle}.cjs');\n`;
}

// Each file cli/entries/NAME.ts is the entry 'tsmpi/NAME'.
const entries = Object.fromEntries(
  readdirSync(join(root, 'cli/entries')).map((file) => [`entry-${basename(file, '.ts')}`, `cli/entries/${file}`]),
);

const subcommands = {};
const builds = [
  await bundleScript({
    library: 'index.ts',
    rank: 'cli/rank/main.ts',
    host: 'cli/rank/host.ts',
    watcher: 'plugins/launchers/watcher/thread.ts',
    'make-cache': 'cli/loader/make-cache.ts',
    compiler: 'cli/loader/compiler-thread.ts',
  }),
  await bundleScript(entries, shareLibrary),
  // The conformance suites' ranks run this as they would a user's program.
  await build({
    ...common,
    entryPoints: { 'testing-ranks': 'testing/ranks.ts' },
    format: 'esm',
    external: ['tsmpi'],
    sourcemap: 'inline',
    sourcesContent: false,
  }),
  await bundleModule(
    { cli: 'cli/main.ts', hooks: 'cli/loader/hooks.ts', register: 'cli/loader/register.ts' },
    splitSubcommands(subcommands),
  ),
  await bundleModule({ ...subcommands, 'tune-rank': 'cli/tune/rank.ts', 'bench-rank': 'cli/bench/rank.ts' }),
  await build({
    ...common,
    entryPoints: ['main.ts', 'style.css'].map((name) => ({ in: `cli/report/page/${name}`, out: 'report-page' })),
    platform: 'browser',
    target: 'es2022',
    format: 'iife',
  }),
];

const files = new Map(builds.flatMap(({ outputFiles }) => outputFiles.map(({ path, text }) => [basename(path), text])));
const inputs = builds.flatMap(({ metafile }) =>
  Object.values(metafile.outputs).flatMap((out) => Object.keys(out.inputs)),
);
// Two passes drop the comments and keep the code readable. One that is not ASCII doubles the source's size in V8.
const bare = await transform(files.get('library.cjs'), { minifyWhitespace: true, legalComments: 'none' });
files.set('library.cjs', restoreConstants((await transform(bare.code, { legalComments: 'none' })).code));
const digest = createHash('sha256').update(files.get('library.cjs')).digest('hex').slice(0, 16);
const codeCache = `library-${digest}.cache`;
files.set('library.cjs', `${files.get('library.cjs')}// ${digest}\n`);
if (/[\u0080-\uffff]/.test(files.get('library.cjs')))
  throw new Error('Ranks read library.cjs as ASCII, and it is not.');
files.set('index.js', await facade('index.ts', 'library'));
for (const [name, source] of Object.entries(entries)) files.set(`${name}.js`, await facade(source, name, shareLibrary));
files.set('THIRD-PARTY-NOTICES.txt', noticesFor(inputs, root));

// File by file, and only what changed, so that a job which is running from dist never finds a file missing or cut.
mkdirSync(dist, { recursive: true });
const present = readdirSync(dist);
for (const [name, text] of files) {
  if (present.includes(name) && readFileSync(join(dist, name), 'utf8') === text) continue;
  const draft = join(dist, `${name}.${process.pid}`);
  writeFileSync(draft, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  renameSync(draft, join(dist, name));
}
for (const name of present) {
  if (!files.has(name) && name !== codeCache) rmSync(join(dist, name), { recursive: true, force: true });
}
// With no variables, so that it is a job of one rank even if the build runs inside a batch job.
if (!present.includes(codeCache)) execFileSync(process.execPath, [join(dist, 'make-cache.cjs')], { env: {} });

if (process.argv.includes('--types')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { cwd: root, stdio: 'inherit' });
}
