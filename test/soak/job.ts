import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const [CLI, PROGRAM] = ['../../dist/cli.js', './program.ts'].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);

/**
 * Runs one job, and gives each rank's `counts` of operations, or the `failure`. It has hung if no rank begins a step
 * for `patience` seconds.
 */
export async function runJob({ seed, steps, flags, patience, signal }) {
  const folder = mkdtempSync(join(tmpdir(), 'tsmpi-soak-'));
  const progressFile = join(folder, 'progress');
  writeFileSync(progressFile, '');
  // In a process group of its own, so that one signal ends all its ranks.
  const child = spawn(process.execPath, [CLI, 'run', ...flags, PROGRAM, seed, steps, folder], {
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (output[stream] += text));
  const killAll = () => {
    try {
      process.kill(-child.pid, 'SIGKILL');
    } catch (error) {
      if (error.code !== 'ESRCH') throw error;
    }
  };
  const readProgress = () => readFileSync(progressFile, 'utf8').replace(/\0| +$/gm, '');
  let [progress, idle] = ['', 0];
  const watch = setInterval(() => {
    const now = readProgress();
    idle = now === progress ? idle + 1 : 0;
    progress = now;
    if (idle >= patience) killAll();
  }, 1000);
  signal?.addEventListener('abort', killAll);
  try {
    const [code, killedBy] = await once(child, 'close');
    if (code === 0 && output.stdout.startsWith('[{')) return { counts: JSON.parse(output.stdout) };
    const cause = idle >= patience ? `Hung for ${patience} s` : `Ended with ${killedBy ?? `exit code ${code}`}`;
    return { failure: `${cause}.\n${readProgress()}${output.stdout}${output.stderr}` };
  } finally {
    signal?.removeEventListener('abort', killAll);
    clearInterval(watch);
    rmSync(folder, { recursive: true, force: true });
  }
}
