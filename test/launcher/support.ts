import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const cli = join(root, 'dist/cli.js');

const folders = [];
const children = new Set();

afterAll(() => {
  for (const child of children) child.kill('SIGKILL');
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** A new folder, outside any package, with these files in it. Its name needs escaping in a URL. */
export function folderWith(files, prefix = 'tsmpi é#%20-') {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), prefix)));
  folders.push(folder);
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** Starts a command. `printed` waits for a text on stdout, and `ended` for the exit and all output. */
export function start(command, args, options = {}) {
  const env = { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined, ...options.env };
  const child = spawn(command, args, { timeout: 60_000, killSignal: 'SIGKILL', ...options, env });
  children.add(child);
  const seen = { stdout: '', stderr: '' };
  child.stdout?.setEncoding('utf8').on('data', (text) => (seen.stdout += text));
  child.stderr?.setEncoding('utf8').on('data', (text) => (seen.stderr += text));
  const ended = new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code, signal) => {
      children.delete(child);
      resolve({ code, signal, ...seen });
    });
  });
  const printed = (text) =>
    new Promise((resolve, reject) => {
      const check = () => seen.stdout.includes(text) && resolve();
      child.stdout.on('data', check);
      check();
      ended.then((end) => reject(new Error(`Ended without printing ${text}: ${JSON.stringify(end)}`)));
    });
  return { child, ended, printed };
}

/** Starts `tsmpi run` in a folder, or in a new one with the given files. */
export function startRun(args, files, options = {}) {
  const cwd = typeof files === 'string' ? files : folderWith(files);
  return start(process.execPath, [cli, 'run', ...args.split(' ')], { cwd, ...options });
}

export function run(args, files, options = {}) {
  const { child, ended } = startRun(args, files, options);
  child.stdin.on('error', () => {}).end(options.input);
  return ended;
}

export const linesOf = (text) => text.split('\n').slice(0, -1);

/** The opening of a program that joins the job. */
export const JOIN = `import { init } from 'tsmpi'; const mpi = await init(); const { world } = mpi; const { rank } = world;`;
export const SLEEP_FOR_EVER = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);';
