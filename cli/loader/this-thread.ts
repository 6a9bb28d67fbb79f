import { Worker } from 'node:worker_threads';
import { distFile } from '../dist.js';
import { installHooks, redirectRequire } from './install.js';
import { createLink } from './link.js';

/** Lets a thread that no job started import TypeScript. `main` is the URL of its program. Call it once. */
export function installLoader(main?: string): void {
  const [near, link] = createLink();
  // The hooks block the importing thread while they wait, so the compiler needs a thread of its own.
  new Worker(distFile('compiler.cjs'), { execArgv: [], workerData: { link, main }, transferList: [link.port] }).unref();
  process.setSourceMapsEnabled(true);
  redirectRequire();
  installHooks(near);
}
