import Module from 'node:module';
import { fileURLToPath } from 'node:url';
import { distFile } from '../dist.js';
import { initialize, load, resolve } from './hooks.js';
import type { CompilerLink } from './link.js';

interface ModuleExtras {
  registerHooks?(hooks: object): void;
  _resolveFilename(request: string, ...rest: unknown[]): string;
}

/** Lets this thread import TypeScript, and makes 'tsmpi' mean this copy of the library. */
export function installLoader(compiler: CompilerLink): void {
  const extras = Module as unknown as ModuleExtras;
  process.setSourceMapsEnabled(true);
  if (extras.registerHooks) {
    initialize(compiler);
    extras.registerHooks({ resolve, load });
  } else {
    Module.register(distFile('hooks.js'), { data: compiler, transferList: [compiler.port] });
  }
  const resolveFilename = extras._resolveFilename;
  extras._resolveFilename = (request, ...rest) =>
    request === 'tsmpi' ? fileURLToPath(distFile('index.js')) : resolveFilename.call(Module, request, ...rest);
}
