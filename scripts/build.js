// Bundles the library into few files, because every rank loads it and a module costs more than its bytes.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { noticesFor } from './notices.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');

// Importing one of these runs all its lazy getters, which load streams, WebCrypto and more. Requiring it runs none.
const COSTLY_TO_IMPORT = /^node:(crypto|fs|util)$/;

/** Leaves out the modules of Node that a bundle does not use, and requires the costly ones. */
const leanBuiltins = {
  name: 'lean-builtins',
  setup(plugin) {
    plugin.onResolve({ filter: /^node:/ }, ({ path, kind }) =>
      kind === 'import-statement' && COSTLY_TO_IMPORT.test(path) && plugin.initialOptions.format === 'esm'
        ? { path, namespace: 'required', sideEffects: false }
        : { path, external: true, sideEffects: false },
    );
    plugin.onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({
      contents: `module.exports = require('${path}');`,
    }));
  },
};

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
  alias: { rxjs: './node_modules/rxjs/dist/esm/index.js' },
  external: ['esbuild'],
  plugins: [leanBuiltins],
  logLevel: 'warning',
};

const builds = await Promise.all([
  // The library and the command share chunks, so a subcommand and the plugins that it loads see one library.
  build({
    ...common,
    entryPoints: { index: 'index.ts', cli: 'cli/main.ts' },
    format: 'esm',
    splitting: true,
    banner: {
      js: "import { createRequire as requireAt } from 'node:module'; const require = requireAt(import.meta.url);",
    },
  }),
  build({ ...common, entryPoints: { hooks: 'cli/loader/hooks.ts' }, format: 'esm', plugins: [] }),
  // A thread starts sooner from CommonJS.
  build({
    ...common,
    entryPoints: { rank: 'cli/rank/main.ts', compiler: 'cli/loader/compiler-thread.ts' },
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
    define: { 'import.meta.url': 'bundleUrl' },
    banner: { js: "'use strict'; const bundleUrl = require('node:url').pathToFileURL(__filename).href;" },
  }),
]);

const files = new Map(builds.flatMap(({ outputFiles }) => outputFiles.map(({ path, text }) => [basename(path), text])));
const inputs = builds.flatMap(({ metafile }) =>
  Object.values(metafile.outputs).flatMap((out) => Object.keys(out.inputs)),
);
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
for (const name of present) if (!files.has(name)) rmSync(join(dist, name), { recursive: true, force: true });

if (process.argv.includes('--types')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { cwd: root, stdio: 'inherit' });
}
