// Which file an import means, and what kind of module is in it.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { compileFunction } from 'node:vm';
import type { LaunchChoices } from '../../core/contracts/launcher.js';

/** Whether a path or a URL names a TypeScript module. */
export function isTypeScript(name: string): boolean {
  return /\.(m?ts|tsx)([?#][^/]*)?$/.test(name);
}

export function isFile(file: string | URL): boolean {
  return existsSync(file) && statSync(file).isFile();
}

/** A name, and the files that TypeScript or a bundler takes it to mean when no file has that very name. */
export function spellingsOf(name: string): string[] {
  const renamed = name.replace(/\.(m?)js(?=([?#][^/]*)?$)/, '.$1ts');
  if (renamed !== name) return [name, renamed];
  return ['', '.ts', '.js', '/index.ts', '/index.js'].map((ending) => name + ending);
}

/** The file that an import by path means, if it is such an import and there is one. */
export function findImported(specifier: string, parentUrl = ''): URL | undefined {
  if (!/^(\.\.?(\/|$)|\/|file:)/.test(specifier) || !parentUrl.startsWith('file:')) return undefined;
  return spellingsOf(specifier)
    .map((name) => new URL(name, parentUrl))
    .find(isFile);
}

const MODULE_SYNTAX = /import statement outside|token 'export'|'import\.meta' outside|await is only valid/;

/** Whether a .js file of the program can only be an ES module. Without a "type", Node would refuse it or warn. */
export function hasModuleSyntax(url: URL): boolean {
  if (!url.pathname.endsWith('.js') || url.pathname.includes('/node_modules/')) return false;
  try {
    compileFunction(readFileSync(url, 'utf8').replace(/^#!/, '//'));
    return false;
  } catch (error) {
    return MODULE_SYNTAX.test((error as Error).message);
  }
}

/** Whether composing the chosen stack imports modules of the user's. */
export function importsPlugins({ plugins, stack }: LaunchChoices): boolean {
  return Boolean(plugins?.length || stack?.startsWith('file:'));
}
