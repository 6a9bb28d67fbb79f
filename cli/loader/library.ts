// Loads the library into a rank. Parsing it is most of that work, so the starting thread parses it once while the
// ranks boot, and sends them V8's code cache.
import { readFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import vm from 'node:vm';
import { receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import type * as Library from '../../index.js';
import { libraryPath } from '../dist.js';

interface CodeCache {
  source: string;
  cachedData: Uint8Array;
}

let ownCache: CodeCache | undefined;

/** Sends the code cache to ranks that have just been started, and closes the ports. */
export function sendCodeCache(ports: readonly MessagePort[]): void {
  if (ports.length > 1 && !ownCache) {
    // On Node 20 a script that comes from a code cache cannot import, so the rank lends it a function that can.
    const body = readFileSync(libraryPath(), 'utf8').replace(/(?<=[\s(])import\(/g, '$mport(');
    const source = `(function (module, exports, require, __filename, $mport) {${body}\n})`;
    ownCache = { source, cachedData: new vm.Script(source, { filename: libraryPath() }).createCachedData() };
  }
  for (const port of ports) {
    port.postMessage(ownCache);
    port.close();
  }
}

/** Makes these exports what this thread gets by importing or requiring tsmpi. */
export function adoptLibrary(exports: object): void {
  const path = libraryPath();
  createRequire(path).cache[path] = Object.assign(new Module(path), { exports, filename: path, loaded: true });
}

/** The library, from the code cache if that has arrived. */
export function loadLibrary(port: MessagePort): typeof Library {
  const filename = libraryPath();
  const require = createRequire(filename);
  const cache: CodeCache | undefined = receiveMessageOnPort(port)?.message;
  port.close();
  if (cache && !require.cache[filename]) {
    const script = new vm.Script(cache.source, { filename, cachedData: cache.cachedData });
    const loaded = { exports: {} };
    script.runInThisContext()(loaded, loaded.exports, require, filename, (url: string) => import(url));
    adoptLibrary(loaded.exports);
  }
  return require(filename);
}
