// Links a program without module hooks, which cost each rank Node's loader and, before 22.15, a second thread. It takes
// programs whose imports are all static and name their own files, Node's modules or tsmpi. Others need the hooks.
import { readFileSync, realpathSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import vm from 'node:vm';
import { entryFile } from '../dist.js';
import { fetchCompiled, type CompilerLink } from './link.js';
import { findImported, hasModuleSyntax, isTypeScript } from './sources.js';

/** Errs on the safe side: it also matches in a string or a comment. */
const RESOLVES_LATER = /\bimport\s*\(|\bimport\.meta\b(?!\.(url|dirname|filename)\b)|\bcreateRequire\b/;

function withoutWarning<T>(create: () => T): T {
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    return create();
  } finally {
    process.emitWarning = emitWarning;
  }
}

function parse(url: URL, compiler: CompilerLink): vm.SourceTextModule | undefined {
  const { href } = url;
  if (!isTypeScript(href) && !href.endsWith('.mjs') && !hasModuleSyntax(url)) return undefined;
  const code = isTypeScript(href) ? fetchCompiled(compiler, href) : readFileSync(url, 'utf8');
  if (RESOLVES_LATER.test(code)) return undefined;
  const sourceMap = /^\/\/# sourceMappingURL=.*/.exec(code.slice(code.lastIndexOf('//# sourceMappingURL=')))?.[0];
  // Node reads the source maps of evaluated code, but not those of a vm's modules. These are two comments.
  if (sourceMap) (0, eval)(`//# sourceURL=${href}\n${sourceMap}`);
  const filename = fileURLToPath(url);
  const initializeImportMeta = (meta: object): unknown =>
    Object.assign(meta, { url: href, filename, dirname: dirname(filename) });
  return withoutWarning(() => new vm.SourceTextModule(code, { identifier: href, initializeImportMeta }));
}

function wrap(exports: object): vm.Module {
  const names = Object.keys(exports);
  const module: vm.SyntheticModule = new vm.SyntheticModule(names, () => {
    for (const name of names) module.setExport(name, exports[name as keyof object]);
  });
  return module;
}

/** This thread's modules. They must outlive linking: Node 20 crashes if one is collected before it has run. */
const modules = new Map<string, vm.Module | undefined>();

/** The program, linked but not yet run, unless it needs the hooks. */
export async function linkDirectly(
  program: string,
  library: object,
  compiler: CompilerLink,
): Promise<vm.Module | undefined> {
  if (!vm.SourceTextModule) return undefined;
  const moduleOf = (key: string, create: () => vm.Module | undefined): vm.Module => {
    if (!modules.has(key)) modules.set(key, create());
    return modules.get(key) ?? needsHooks();
  };
  // Node leaves a rejection unhandled if a linker throws while other imports are under way, so this one does not.
  let complete = true;
  const needsHooks = (): vm.Module => {
    complete = false;
    return withoutWarning(() => wrap({}));
  };
  const fileModule = (url: URL): vm.Module => moduleOf(url.href, () => parse(url, compiler));

  try {
    const root = fileModule(new URL(program));
    await root.link((specifier, parent) => {
      if (specifier === 'tsmpi') return moduleOf(specifier, () => wrap(library));
      const entry = entryFile(specifier, 'require');
      if (entry) return moduleOf(specifier, () => wrap(createRequire(entry)(fileURLToPath(entry))));
      if (isBuiltin(specifier)) {
        const builtin: object = createRequire(program)(specifier);
        return moduleOf(specifier, () => wrap({ ...builtin, default: builtin }));
      }
      const url = findImported(specifier, parent.identifier);
      return url && !url.search && !url.hash ? fileModule(pathToFileURL(realpathSync(url))) : needsHooks();
    });
    return complete ? root : undefined;
  } catch {
    // No code has run yet. If the program is at fault, Node's loader meets the fault again and reports it.
    return undefined;
  }
}
