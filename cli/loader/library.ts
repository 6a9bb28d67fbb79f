// Loads the library into a rank. Compiling it is most of that work, so the build leaves V8's code cache beside it.
// V8 passes over a cache that another version of Node made.
import { existsSync, readFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import vm from 'node:vm';
import type * as Library from '../../index.js';
import { distFile, libraryPath } from '../dist.js';

/** Makes these exports what this thread gets by importing or requiring tsmpi. */
export function adoptLibrary(exports: object): void {
  const path = libraryPath();
  createRequire(path).cache[path] = Object.assign(new Module(path), { exports, filename: path, loaded: true });
}

/** Runs the library's code, and gives the script too, for making its cache. */
export function runLibrary(): { library: typeof Library; script: vm.Script; cacheFile: URL } {
  const filename = libraryPath();
  const body = readFileSync(filename, 'latin1');
  // V8 checks only the length of the source, so the cache is named after the digest that ends the file.
  const cacheFile = distFile(`library-${body.slice(-17, -1)}.cache`);
  const cachedData = existsSync(cacheFile) ? readFileSync(cacheFile) : undefined;
  // On Node 20 a script that comes from a code cache cannot import, so it is lent a function that can.
  const lent = body.replace(/(?<![\w$.])import\(/g, '$mport(');
  const source = `(function (module, exports, require, __filename, $mport) {${lent}\n})`;
  const script = new vm.Script(source, { filename, cachedData });
  const loaded = { exports: {} as typeof Library };
  script.runInThisContext()(loaded, loaded.exports, createRequire(filename), filename, (url: string) => import(url));
  adoptLibrary(loaded.exports);
  return { library: loaded.exports, script, cacheFile };
}

/** This thread's one instance of the library. */
export function loadLibrary(): typeof Library {
  return createRequire(libraryPath()).cache[libraryPath()]?.exports ?? runLibrary().library;
}
