import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, root, start } from '../launcher/support.js';

test('docs/settings.md is what "npm run docs:settings" writes', async () => {
  const { stdout } = await start(process.execPath, [cli, 'info', '--markdown']).ended;
  expect(readFileSync(join(root, 'docs/settings.md'), 'utf8')).toBe(stdout);
});
