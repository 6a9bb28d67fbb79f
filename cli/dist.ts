import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The URL of a file of the build. Every bundle lies directly in dist/, so this holds wherever it ends up. */
export function distFile(name: string): URL {
  return new URL(name, import.meta.url);
}

/** The path of the library itself. dist/index.js only passes its exports on to ES modules. */
export function libraryPath(): string {
  return fileURLToPath(distFile('library.cjs'));
}

/** The file of the build that `tsmpi`, or a further entry such as `tsmpi/shmem`, means to `import` or to `require`. */
export function entryFile(specifier: string, by: 'import' | 'require'): URL | undefined {
  if (specifier === 'tsmpi') return distFile(by === 'import' ? 'index.js' : 'library.cjs');
  const name = /^tsmpi\/([a-z-]+)$/.exec(specifier)?.[1];
  if (name === undefined) return undefined;
  const file = distFile(`entry-${name}.${by === 'import' ? 'js' : 'cjs'}`);
  return existsSync(file) ? file : undefined;
}
