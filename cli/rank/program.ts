// Loads a rank's program, by the cheapest way that serves it.
import Module from 'node:module';
import { fileURLToPath } from 'node:url';
import type { Briefing, ProgramTask } from '../job/protocol.js';
import { locateSyntaxError } from '../loader/compiler.js';
import { linkDirectly } from '../loader/direct.js';
import { installHooks, redirectRequire } from '../loader/install.js';
import { hasModuleSyntax, importsPlugins, isTypeScript } from '../loader/sources.js';

async function rethrowLocated(error: unknown, program: string): Promise<never> {
  const isPlaceless =
    error instanceof SyntaxError && /^SyntaxError: .*\n.*\(node:internal\/modules/.test(error.stack ?? '');
  const located = isPlaceless && (await locateSyntaxError(program));
  if (located) error.stack = `SyntaxError: ${located}`;
  throw error;
}

function prepareThread(): void {
  process.setSourceMapsEnabled(true);
  redirectRequire();
}

/** For a rank that loads many programs. Only Node's loader gives them one instance of a module that they share. */
export function programImporter({ compiler }: Briefing): (program: string) => Promise<{ default?: unknown }> {
  prepareThread();
  installHooks(compiler);
  return (program) => importProgram({ kind: 'call', program });
}

/** Runs the program's top level, and gives its exports unless it ran as Node's main module. */
export async function loadProgram(
  task: ProgramTask,
  { ticket, compiler }: Briefing,
  library: object,
): Promise<{ default?: unknown }> {
  const { program } = task;
  prepareThread();
  // init() imports the chosen plugins, which may be TypeScript or share modules with the program.
  const direct = !importsPlugins(ticket.choices) && (await linkDirectly(program, library, compiler));
  if (direct) {
    await direct.evaluate();
    return direct.namespace;
  }
  installHooks(compiler);
  return importProgram(task);
}

/** As in any Node program, an error at the top level is an uncaught exception and no unhandled rejection. */
export function throwUncaught(error: unknown): void {
  queueMicrotask(() => {
    throw error;
  });
}

/** Runs the program through Node's loader, once that has the hooks. */
export async function importProgram(task: ProgramTask): Promise<{ default?: unknown }> {
  const { program } = task;
  const isModule = isTypeScript(program) || program.endsWith('.mjs') || hasModuleSyntax(new URL(program));
  if (isModule || task.kind === 'call') return import(program).catch((error) => rethrowLocated(error, program));
  // Only this way makes `require.main === module` true.
  Module.runMain(fileURLToPath(program));
  return {};
}
