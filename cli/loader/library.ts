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
    const source = `(function (module, exports, require, __filename) {${readFileSync(libraryPath(), 'utf8')}\n})`;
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
  // A script can import, as the library does for plugins, only under the flag that gives vm its modules.
  if (cache && vm.SourceTextModule && !require.cache[filename]) {
    const { source, cachedData } = cache;
    const script = new vm.Script(source, { filename, cachedData, importModuleDynamically: (url) => import(url) });
    const loaded = { exports: {} };
    script.runInThisContext()(loaded, loaded.exports, require, filename);
    adoptLibrary(loaded.exports);
  }
  return require(filename);
}
