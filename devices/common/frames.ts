// Frames that begin with four words: a kind, then a context, a tag and a send's number where they have them.
import type { Link } from '../../core/index.js';

export const HEADER_BYTES = 16;

/** Reserves a frame and writes its header. Returns where its body goes, or -1 if the link is full. */
export function beginFrame(
  link: Link,
  kind: number,
  context: number,
  tag: number,
  id: number,
  bodyBytes: number,
): number {
  const at = link.reserve(HEADER_BYTES + bodyBytes);
  if (at < 0) return -1;
  const words = link.memory.i32;
  const word = at >> 2;
  words[word] = kind;
  words[word + 1] = context;
  words[word + 2] = tag;
  words[word + 3] = id;
  return at + HEADER_BYTES;
}

/** The number of the send after `id`. It is never 0, and stays a small integer in V8. */
export function nextId(id: number): number {
  return (id % 0x3fffffff) + 1;
}
