// An envelope in a peer's memory. With up to 32 bytes of body it fills one cache line.
import type { Memory } from '../../../core/index.js';

/** Where the body begins: the data, or a pointer to it. */
export const BODY = 32;

/** The words of an envelope. Its size, a double, follows them. */
export const enum Word {
  /** Says whose turn it is. Each protocol has its own use for it, and none lets a reader in before the rest is written. */
  Flag,
  KindAndSender,
  Context,
  Tag,
  Id,
  Link,
}

export function writeEnvelope(
  memory: Memory,
  at: number,
  kind: number,
  sender: number,
  context: number,
  tag: number,
  id: number,
  bytes: number,
): void {
  const words = memory.i32;
  const word = at >> 2;
  words[word + Word.KindAndSender] = kind | (sender << 4);
  words[word + Word.Context] = context;
  words[word + Word.Tag] = tag;
  words[word + Word.Id] = id;
  memory.f64[(at >> 3) + 3] = bytes;
}

export function wordOf(memory: Memory, at: number, word: Word): number {
  return memory.i32[(at >> 2) + word];
}

export function kindOf(memory: Memory, at: number): number {
  return wordOf(memory, at, Word.KindAndSender) & 15;
}

export function senderOf(memory: Memory, at: number): number {
  return wordOf(memory, at, Word.KindAndSender) >> 4;
}

export function sizeOf(memory: Memory, at: number): number {
  return memory.f64[(at >> 3) + 3];
}
