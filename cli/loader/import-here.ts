// TypeScript for the command's own thread, for subcommands that look at plugins without starting a job.
import * as library from '../../index.js';
import { adoptLibrary } from './library.js';
import { installLoader } from './this-thread.js';

/** From now on this thread can import TypeScript, in which 'tsmpi' means this copy of the library. Call it once. */
export function enableTypeScript(): void {
  // A subcommand's bundle has its own copy of the core, which the plugins must share.
  adoptLibrary(library);
  installLoader();
}
