// Turns TypeScript into JavaScript, file by file and in memory, so that modules keep their identity and their URL.
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type * as Esbuild from 'esbuild';
import type { Compiled } from './link.js';
import { isTypeScript } from './sources.js';

function describe({ text, location }: Esbuild.Message, folder: string): string {
  if (!location) return text;
  const { file, line, column, lineText } = location;
  return `${text}\n${lineText}\n${' '.repeat(column)}^\n    at ${resolve(folder, file)}:${line}:${column + 1}`;
}

async function runEsbuild(path: string, options: Esbuild.BuildOptions): Promise<Compiled> {
  const folder = dirname(path);
  try {
    const { build } = createRequire(import.meta.url)('esbuild') as typeof Esbuild;
    // Unlike transform, build reads the tsconfig.json that governs the file.
    const { outputFiles } = await build({
      ...options,
      entryPoints: [path],
      absWorkingDir: folder,
      outdir: folder,
      write: false,
      format: 'esm',
      platform: 'node',
      target: `node${process.versions.node}`,
      logLevel: 'silent',
    });
    return { code: outputFiles[0].text };
  } catch (error) {
    const { errors, message } = error as Partial<Esbuild.BuildFailure>;
    return { error: errors?.map((each) => describe(each, folder)).join('\n') ?? String(message) };
  }
}

function compile(path: string, isMain: boolean): Promise<Compiled> {
  const define = {
    __dirname: JSON.stringify(dirname(path)),
    __filename: JSON.stringify(path),
    'import.meta.main': String(isMain),
  };
  return runEsbuild(path, { sourcemap: 'inline', sourcesContent: false, define });
}

/** Finds the place of a syntax error in a program's JavaScript modules, which Node tells only its main thread. */
export async function locateSyntaxError(program: string): Promise<string | undefined> {
  const compiled = await runEsbuild(fileURLToPath(program), { bundle: true, packages: 'external' });
  return 'error' in compiled ? compiled.error : undefined;
}

/** Compiles the files of one job. */
export class Compiler {
  private readonly files = new Map<string, Promise<Compiled>>();

  /** `main` is the URL of the program that runs from top to bottom, if there is one. */
  constructor(private readonly main?: string) {}

  /** Starts on a file that is about to be asked for. */
  prepare(url: string): void {
    if (isTypeScript(url)) void this.get(url);
  }

  get(url: string): Promise<Compiled> {
    if (!this.files.has(url)) this.files.set(url, compile(fileURLToPath(url), url === this.main));
    return this.files.get(url)!;
  }
}
