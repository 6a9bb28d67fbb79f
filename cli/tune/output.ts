// Writes the table so that its path holds, at every moment, the old file or all of the new one.
import { accessSync, constants, existsSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { refuse } from '../job/plan.js';

function refuseOutput(path: string, error: unknown): never {
  return refuse(`The table ${path} cannot be written: ${(error as Error).message}.`, 'Give another --output.');
}

/** Checks the path before any time is spent, and gives the function that writes to it. */
export function prepareOutput(path: string): (text: string) => void {
  let target = path;
  try {
    if (path === '' || (existsSync(path) && !statSync(path).isFile())) throw new Error('it is not a regular file');
    // A rename onto a symbolic link would replace the link.
    if (existsSync(path)) accessSync((target = realpathSync(path)), constants.W_OK);
    accessSync(dirname(target), constants.W_OK);
  } catch (error) {
    refuseOutput(path, error);
  }
  return (text) => {
    const draft = `${target}.${process.pid}.tmp`;
    try {
      writeFileSync(draft, text, { flush: true });
      renameSync(draft, target);
    } catch (error) {
      rmSync(draft, { force: true });
      refuseOutput(path, error);
    }
  };
}
