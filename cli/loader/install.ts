import Module from 'node:module';
import { fileURLToPath } from 'node:url';
import { distFile, entryFile } from '../dist.js';
import { initialize, load, resolve } from './hooks.js';
import type { CompilerLink } from './link.js';

const extras = Module as unknown as {
  registerHooks?(hooks: object): void;
  _resolveFilename(request: string, ...rest: unknown[]): string;
};

/** Makes `require('tsmpi')` mean this copy of the library. */
export function redirectRequire(): void {
  const resolveFilename = extras._resolveFilename;
  extras._resolveFilename = (request, ...rest) => {
    const entry = entryFile(request, 'require');
    return entry ? fileURLToPath(entry) : resolveFilename.call(Module, request, ...rest);
  };
}

/** Lets this thread import TypeScript, and makes `import 'tsmpi'` mean this copy of the library. */
export function installHooks(compiler: CompilerLink): void {
  if (extras.registerHooks) {
    initialize(compiler);
    extras.registerHooks({ resolve, load });
  } else {
    Module.register(distFile('hooks.js').href, { data: compiler, transferList: [compiler.port] });
  }
}
