// TypeScript for the command's own thread, for subcommands that look at plugins without starting a job.
import { Worker } from 'node:worker_threads';
import * as library from '../../index.js';
import { distFile } from '../dist.js';
import { installHooks, redirectRequire } from './install.js';
import { adoptLibrary } from './library.js';
import { createLink } from './link.js';

/** From now on this thread can import TypeScript, in which 'tsmpi' means this copy of the library. Call it once. */
export function enableTypeScript(): void {
  // A subcommand's bundle has its own copy of the core, which the plugins must share.
  adoptLibrary(library);
  const [near, far] = createLink();
  // The hooks block the importing thread while they wait, so the compiler needs a thread of its own.
  new Worker(distFile('compiler.cjs'), { workerData: far, transferList: [far.port] }).unref();
  process.setSourceMapsEnabled(true);
  redirectRequire();
  installHooks(near);
}
