// The layers of tsmpi, and what each may import. Imports of types count too.
const OURS = '^(core|devices|collectives|adio|plugins|cli|testing|examples|bench|test|scripts)/|^index\\.ts$';

const rule = (name, comment, from, to) => ({ name, comment, severity: 'error', from, to });

export default {
  forbidden: [
    rule(
      'core-stands-alone',
      'The core imports nothing else of ours.',
      { path: '^core/' },
      { path: OURS, pathNot: '^core/' },
    ),
    rule(
      'layers-meet-in-the-core',
      'Devices, collectives and ADIO import only their own layer and the core.',
      { path: '^(devices|collectives|adio)/' },
      { path: OURS, pathNot: '^(core|$1)/' },
    ),
    rule(
      'only-stacks-name-plugins',
      'A plugin imports only its own kind and the core.',
      { path: '^plugins/([^/]+)', pathNot: '^plugins/stacks/' },
      { path: OURS, pathNot: '^(core|plugins/$1)/' },
    ),
    rule(
      'stacks-only-compose',
      'A stack imports only plugins and the core.',
      { path: '^plugins/stacks/' },
      { path: OURS, pathNot: '^(core|devices|collectives|adio|plugins)/' },
    ),
    rule(
      'core-through-its-index',
      "Built-in plugins see no more of the core than a stranger's do.",
      { pathNot: '^(core|cli)/|^index\\.ts$' },
      { path: '^core/', pathNot: '^core/index\\.ts$' },
    ),
    rule(
      'examples-use-the-package',
      "Examples import 'tsmpi' and each other.",
      { path: '^examples/' },
      { path: OURS, pathNot: '^examples/', dependencyTypesNot: ['aliased'] },
    ),
    rule(
      'the-kit-uses-the-package',
      "The testing kit imports 'tsmpi' and its own files.",
      { path: '^testing/' },
      { path: OURS, pathNot: '^testing/', dependencyTypesNot: ['aliased'] },
    ),
    rule(
      'no-cycles',
      'A cycle makes the order of loading matter. One that passes an import of types is gone at run time.',
      {},
      { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    ),
    rule('no-unresolved', 'An import that is not found escapes all other rules.', {}, { couldNotResolve: true }),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
  },
};
