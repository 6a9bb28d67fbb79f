// Plugins for esbuild that shorten start-up.
import { join } from 'node:path';

/**
 * Leaves out the modules of Node that a bundle does not use, and requires the others. An import would run all their
 * lazy getters, which load streams, WebCrypto and more.
 */
export const leanBuiltins = {
  name: 'lean-builtins',
  setup(plugin) {
    plugin.onResolve({ filter: /^node:/ }, ({ path, kind }) =>
      kind === 'import-statement' && plugin.initialOptions.format === 'esm'
        ? { path, namespace: 'required', sideEffects: false }
        : { path, external: true, sideEffects: false },
    );
    plugin.onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({
      contents: `module.exports = require('${path}');`,
    }));
  },
};

/** Lets a launcher's code take one name from the core's index without bringing the whole core into its bundle. */
export const leanCore = {
  name: 'lean-core',
  setup(plugin) {
    plugin.onResolve({ filter: /^\./ }, ({ path, importer, resolveDir }) =>
      importer.endsWith(join('core', 'index.ts'))
        ? { path: join(resolveDir, path.replace(/\.js$/, '.ts')), sideEffects: false }
        : undefined,
    );
  },
};

/** Leaves out what the command imports dynamically, and lists it in `entryPoints`, to be bundled on its own. */
export const splitSubcommands = (entryPoints) => ({
  name: 'split-subcommands',
  setup(plugin) {
    plugin.onResolve({ filter: /^\./ }, ({ path, kind, resolveDir }) => {
      if (kind !== 'dynamic-import') return undefined;
      const name = `cli-${path.slice(2, -3).replaceAll('/', '-')}`;
      entryPoints[name] = join(resolveDir, path);
      return { path: `./${name}.js`, external: true };
    });
  },
});

/** Makes a further entry take the library's exports from library.cjs, so that a program has one copy of each class. */
export const shareLibrary = {
  name: 'share-library',
  setup(plugin) {
    const root = plugin.initialOptions.absWorkingDir;
    const core = join(root, 'core', '/');
    const library = { path: './library.cjs', external: true };
    plugin.onResolve({ filter: /^tsmpi$/ }, () => library);
    plugin.onResolve({ filter: /^\./ }, ({ path, resolveDir }) => {
      const file = join(resolveDir, path);
      if (file === join(root, 'index.js') || file === join(core, 'index.js')) return library;
      return file.startsWith(core)
        ? { errors: [{ text: 'An entry reaches the core only by core/index.js.' }] }
        : undefined;
    });
  },
};
