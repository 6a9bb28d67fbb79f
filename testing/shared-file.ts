// A SharedArrayBuffer cannot reach another process, so the shared words of a test go there as parts of a file.
import { mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isSharedArrayBuffer } from 'node:util/types';
import { native } from 'tsmpi';

interface Reference {
  readonly wordsFile: string;
  readonly bytes: number;
}

export interface SharedFile {
  readonly stand: unknown;
  read(words: Int32Array): Int32Array;
  remove(): void;
}

function replace(value: unknown, substitute: (part: unknown) => unknown): unknown {
  if (Object.prototype.toString.call(value) !== '[object Object]') return substitute(value) ?? value;
  const entries = Object.entries(value as object).map(([key, field]) => [key, replace(field, substitute)]);
  return substitute(value) ?? Object.fromEntries(entries);
}

/** `stand` is `value` with a reference to a zeroed file in place of each shared Int32Array. */
export function sharedFile(value: unknown): SharedFile {
  const folder = mkdtempSync(join(tmpdir(), 'tsmpi-words-'));
  const paths = new Map<Int32Array, string>();
  const stand = replace(value, (part) => {
    const words = part as Int32Array;
    if (!isSharedArrayBuffer(words?.buffer)) return undefined;
    const wordsFile = join(folder, String(paths.size));
    writeFileSync(wordsFile, new Uint8Array(words.byteLength));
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
    const address = mmap(null, reference.bytes, 3, 1, openSync(reference.wordsFile, 'r+'), 0);
    return new Int32Array(native.view(BigInt(address), reference.bytes));
  });
}
