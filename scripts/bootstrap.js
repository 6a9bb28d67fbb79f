// Makes a fresh clone ready to run: installs the packages unless they are there, then builds. It needs only Node.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

function stop(message) {
  console.error(message);
  process.exit(1);
}

if (!existsSync(join(root, 'node_modules'))) {
  console.error('Installing the packages that tsmpi is built with...');
  // A shell finds npm.cmd on Windows. No package here needs its install script.
  const command = 'npm ci --include=dev --ignore-scripts --no-audit --no-fund';
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: 'inherit' });
  if (status !== 0) stop('"npm ci" failed. Mend what it reports above, and run this again.');
}

const { dependencies, devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const missing = Object.keys({ ...dependencies, ...devDependencies }).filter(
  (name) => !existsSync(join(root, 'node_modules', name)),
);
if (missing.length > 0) stop(`node_modules lacks ${missing.join(', ')}. Run "npm ci --include=dev".`);

await import('./build.js');
