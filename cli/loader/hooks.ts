// Node's module hooks. They run in the importing thread where Node allows it, and else in a thread of their own.
import { realpathSync } from 'node:fs';
import type { LoadHook, ResolveHook } from 'node:module';
import { pathToFileURL } from 'node:url';
import { entryFile } from '../dist.js';
import { fetchCompiled, type CompilerLink } from './link.js';
import { findImported, hasModuleSyntax, isTypeScript } from './sources.js';

let compiler: CompilerLink;

export function initialize(link: CompilerLink): void {
  compiler = link;
}

export const resolve: ResolveHook = (specifier, context, next) => {
  // The same hooks see require() on newer versions of Node, and it takes no URL.
  if ([...context.conditions].includes('require')) return next(specifier, context);
  const file = entryFile(specifier, 'import') ?? findImported(specifier, context.parentURL);
  if (file && hasModuleSyntax(file)) {
    return {
      url: pathToFileURL(realpathSync(file)).href + file.search + file.hash,
      format: 'module',
      shortCircuit: true,
    };
  }
  return next(file?.href ?? specifier, context);
};

export const load: LoadHook = (url, context, next) => {
  if (!url.startsWith('file:') || !isTypeScript(url)) return next(url, context);
  return { format: 'module', source: fetchCompiled(compiler, url), shortCircuit: true };
};
