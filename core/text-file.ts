import { readFileSync, statSync } from 'node:fs';
import { MpiError } from './errors.js';

const LARGEST_FILE = 64 * 2 ** 20;

/** Without a byte-order mark, UTF-16 shows by the zero beside its first character. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

/**
 * Reads a file that a person typed, however their editor saved it: UTF-8 or UTF-16, with or without a byte-order
 * mark, with any line ends. The result has `\n` line ends. A byte that fits no encoding becomes U+FFFD.
 * @param what - Names the file in an error, such as `hostfile`.
 * @group Plugins
 */
export function readTextFile(path: string, what = 'file'): string {
  let bytes: Uint8Array;
  try {
    if (statSync(path).size > LARGEST_FILE) throw new Error('it is over 64 MiB');
    bytes = readFileSync(path);
  } catch (cause) {
    const problem = `The ${what} ${path} cannot be read: ${(cause as Error).message}.`;
    throw new MpiError('MPI_ERR_ARG', problem, 'Check its path and permissions.', { cause });
  }
  return new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, '\n');
}

/** Reads such a file as JSON. An error gives the line, where V8 gives a position. */
export function readJsonFile(path: string, what: string): unknown {
  const text = readTextFile(path, what);
  try {
    return JSON.parse(text);
  } catch (cause) {
    const lineOf = (position: string): number => text.slice(0, Number(position)).split('\n').length;
    const reason = (cause as Error).message
      .replace(/(?: in JSON)? at position (\d+).*/s, (_, position) => ` on line ${lineOf(position)}`)
      .replace(/\s+/g, ' ');
    const remedy = 'Correct it: JSON has no comments or trailing commas, and is saved as UTF-8 or UTF-16.';
    throw new MpiError('MPI_ERR_ARG', `The ${what} ${path} cannot be parsed: ${reason}.`, remedy, { cause });
  }
}
