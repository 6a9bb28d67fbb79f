// The folder beside a trace in which each rank keeps its records until they are merged.
import { accessSync, constants, existsSync, readdirSync, rmdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { MpiError } from '../../../core/index.js';

const PART = /^(\d+\.(names|log|ring)|\d+\.draft)$/;

export const partsOf = (file: string): string => `${file}.parts`;

export const partOf = (file: string, rank: number, ending: 'names' | 'log' | 'ring' | 'draft'): string =>
  join(partsOf(file), `${rank}.${ending}`);

/** Whether a job has left records that are not merged for good. */
export const hasParts = (file: string): boolean => existsSync(partOf(file, 0, 'names'));

/** Removes only what ranks write, so a folder that holds anything else stays. */
export function removeParts(file: string): void {
  const folder = partsOf(file);
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return;
  for (const name of readdirSync(folder)) if (PART.test(name)) rmSync(join(folder, name), { force: true });
  if (readdirSync(folder).length === 0) rmdirSync(folder);
}

/** Checks that a trace can go to this path, and removes what an earlier job left there. */
export function makeWayFor(file: string): void {
  try {
    if (/\.[cm]?[jt]s$/.test(file)) throw new Error('that is the name of a program');
    if (statSync(file, { throwIfNoEntry: false })?.isFile() === false) throw new Error('it is not a plain file');
    accessSync(dirname(file), constants.W_OK);
    removeParts(file);
    rmSync(file, { force: true });
  } catch (cause) {
    const problem = `Cannot write a trace to ${file}: ${(cause as Error).message}.`;
    throw new MpiError('MPI_ERR_IO', problem, 'Name a file such as trace.json, in a folder that exists.', { cause });
  }
}
