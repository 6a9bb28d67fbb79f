import { fileURLToPath } from 'node:url';

/** The URL of a file of the build. Every bundle lies directly in dist/, so this holds wherever it ends up. */
export function distFile(name: string): URL {
  return new URL(name, import.meta.url);
}

/** The path of the library itself. dist/index.js only passes its exports on to ES modules. */
export function libraryPath(): string {
  return fileURLToPath(distFile('library.cjs'));
}
