import { join } from 'node:path';
import { cli, root, start } from '../launcher/support.js';

export { folderWith } from '../launcher/support.js';

export const runExample = (ranks, name, args, cwd, env = {}) =>
  start(process.execPath, [cli, 'run', '-n', String(ranks), join(root, 'examples', name), ...args], { cwd, env }).ended;
