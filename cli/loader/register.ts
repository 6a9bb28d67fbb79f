// `node --import tsmpi/register program.ts` runs TypeScript as `tsmpi run` does.
import { realpathSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { isMainThread } from 'node:worker_threads';
import { isFile } from './sources.js';
import { installLoader } from './this-thread.js';

// Workers inherit the flag, and those that are ranks bring their own loader.
if (isMainThread) {
  const [, program = ''] = process.argv;
  installLoader(isFile(program) ? pathToFileURL(realpathSync(program)).href : undefined);
}
