// Node's module hooks. They run in the importing thread where Node allows it, and else in a thread of their own.
import { existsSync, statSync } from 'node:fs';
import type { LoadHook, ResolveHook } from 'node:module';
import { distFile } from '../dist.js';
import { fetchCompiled, type CompilerLink } from './link.js';
import { isTypeScript, sourcesOf } from './sources.js';

let compiler: CompilerLink;

export function initialize(link: CompilerLink): void {
  compiler = link;
}

const isFile = (url: URL): boolean => existsSync(url) && statSync(url).isFile();

export const resolve: ResolveHook = (specifier, context, next) => {
  if (specifier === 'tsmpi') return next(distFile('index.js').href, context);
  const { parentURL } = context;
  if (!/^(\.\.?(\/|$)|\/|file:)/.test(specifier) || !parentURL?.startsWith('file:')) return next(specifier, context);
  const found = [specifier, ...sourcesOf(specifier)].find((name) => isFile(new URL(name, parentURL)));
  return next(found ?? specifier, context);
};

export const load: LoadHook = (url, context, next) => {
  if (!url.startsWith('file:') || !isTypeScript(url)) return next(url, context);
  return { format: 'module', source: fetchCompiled(compiler, url), shortCircuit: true };
};
