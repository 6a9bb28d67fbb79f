// A SharedArrayBuffer cannot reach another process, so the shared words of a test go there as parts of a file.
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isInt32Array, isSharedArrayBuffer } from 'node:util/types';
import { native } from 'tsmpi';

const READ_AND_WRITE = 3;
const MAP_SHARED = 1;

interface Reference {
  readonly wordsFile: string;
  readonly bytes: number;
}

interface SharedFile {
  readonly stand: unknown;
  read(words: Int32Array): Int32Array;
  remove(): void;
}

function replace(value: unknown, substitute: (part: unknown) => unknown): unknown {
  if (Object.prototype.toString.call(value) !== '[object Object]') return substitute(value) ?? value;
  const entries = Object.entries(value as object).map(([key, field]) => [key, replace(field, substitute)]);
  return substitute(value) ?? Object.fromEntries(entries);
}

/** `stand` is `value` with a reference to a file in place of each shared Int32Array. */
export function sharedFile(value: unknown): SharedFile {
  const folder = mkdtempSync(join(tmpdir(), 'tsmpi-words-'));
  const paths = new Map<Int32Array, string>();
  const stand = replace(value, (words) => {
    if (!isInt32Array(words) || !isSharedArrayBuffer(words.buffer)) return undefined;
    const wordsFile = join(folder, String(paths.size));
    writeFileSync(wordsFile, Int32Array.from(words));
    paths.set(words, wordsFile);
    return { wordsFile, bytes: words.byteLength };
  });
  return {
    stand,
    read: (words) => new Int32Array(Uint8Array.from(readFileSync(paths.get(words)!)).buffer),
    remove: () => rmSync(folder, { recursive: true }),
  };
}

/** Turns the references back into arrays, on a rank. */
export function mapShared(value: unknown): unknown {
  return replace(value, (part) => {
    const reference = part as Reference;
    if (!reference?.wordsFile) return undefined;
    const mmap = native.bind<(...args: (number | null)[]) => number>(
      'intptr_t mmap(void *, size_t, int, int, int, int64_t)',
    );
    const file = openSync(reference.wordsFile, 'r+');
    const address = mmap(null, reference.bytes, READ_AND_WRITE, MAP_SHARED, file, 0);
    if (address === -1) throw new Error(`Mapping ${reference.wordsFile} failed with ${native.lastError()}.`);
    closeSync(file);
    return new Int32Array(native.view(BigInt(address), reference.bytes));
  });
}
