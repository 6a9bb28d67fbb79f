// TypeScript for the command's own thread, for subcommands that look at plugins without starting a job.
import Module, { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import * as library from '../../index.js';
import { distFile, libraryPath } from '../dist.js';
import { installHooks, redirectRequire } from './install.js';
import { createLink } from './link.js';

/** From now on this thread can import TypeScript, in which 'tsmpi' means this copy of the library. Call it once. */
export function enableTypeScript(): void {
  // A subcommand's bundle has its own copy of the core, which the plugins must share.
  const loaded = Object.assign(new Module(libraryPath()), { exports: library, loaded: true });
  createRequire(import.meta.url).cache[libraryPath()] = loaded;
  const [near, far] = createLink();
  // The hooks block the importing thread while they wait, so the compiler needs a thread of its own.
  new Worker(distFile('compiler.cjs'), { workerData: far, transferList: [far.port] }).unref();
  process.setSourceMapsEnabled(true);
  redirectRequire();
  installHooks(near);
}
