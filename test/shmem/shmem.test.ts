import { execFile } from 'node:child_process';
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { describeShmem } from './describe.js';

await describeShmem('on one node');
await describeShmem('over TCP', { nodes: 2, fabric: 'tcp' });

test('import and require give one SHMEM, on the one library, where tsmpi is not installed', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'tsmpi-shmem-'));
  try {
    const copy = join(folder, 'entry.ts');
    copyFileSync(new URL('./entry.program.ts', import.meta.url), copy);
    const cli = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
    const options = { env: { ...process.env, SHMEM_SYMMETRIC_SIZE: '4k' }, timeout: 60_000 };
    const { stdout } = await promisify(execFile)(process.execPath, [cli, 'run', '-n', '1', copy], options);
    expect(stdout).toMatch(/^true true .*heap of 4096 bytes/);
  } finally {
    rmSync(folder, { recursive: true });
  }
});
