import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Datatype, Region } from '../../../../core/index.js';
import { coverOf, type Cover } from '../spans.js';

export interface FileView {
  readonly disp: number;
  readonly etype: Datatype;
  readonly filetype: Datatype;
  readonly datarep: string;
}

/** The part of `MpiFile` that the checker uses. A tool sees no other layer than the core. */
export interface FileHandle {
  getView(): FileView;
  getPosition(): number;
  getByteOffset(offset: number): number;
  getSize(): number;
  getInfo(): Record<string, string>;
  getAtomicity?(): boolean;
}

/** One name for a file, whatever driver's prefix or links its path has. */
export function canonical(name: string): string {
  for (const path of [name, name.replace(/^\w{2,}:/, '')]) {
    try {
      return realpathSync(path);
    } catch {
      continue;
    }
  }
  return resolve(name);
}

/** The bytes of the file that an access at an offset of the view touches, as far as that can be told. */
export function coverInFile(file: FileHandle, offset: number | undefined, { bytes }: Region): Cover {
  const { disp, etype, filetype, datarep } = file.getView();
  if (bytes === 0 || filetype.size === 0) return { spans: [], repeats: false, partial: false };
  if (offset !== undefined && datarep === 'native') {
    const start = offset * etype.size;
    const tiles = Math.floor(start / filetype.size);
    const first = start - tiles * filetype.size;
    const range = { start: first, end: first + bytes, count: Math.ceil((first + bytes) / filetype.size) };
    return coverOf(filetype, disp + tiles * filetype.extent, range);
  }
  // Another representation gives types other sizes, so only a view without holes is easy to follow.
  if (offset === undefined || !filetype.dense) return { spans: [], repeats: false, partial: true };
  const spans = [offset, offset + Math.floor(bytes / etype.size)].map((at) => file.getByteOffset(at));
  return { spans: spans[0] < spans[1] ? spans : [], repeats: false, partial: false };
}
