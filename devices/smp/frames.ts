// The frames of the smp protocol. Each begins with four words: its kind, then a context, a tag and a send's number
// where it has them.
import type { Link } from '../../core/index.js';

export const HEADER_BYTES = 16;

export const enum Frame {
  /** A whole short message. Its number is not 0 if the sender wants to hear of the match. */
  Eager,
  /** The envelope of a long message, followed by its size. */
  RequestToSend,
  /** The envelope of a message in shared memory, followed by its size, its offset and its buffer's slot. */
  Pointer,
  /** The receiver has matched a long message. */
  ClearToSend,
  /** The next piece of the oldest cleared message. */
  Chunk,
  /** The receiver has matched a short synchronous message, or copied a shared one. */
  Acknowledge,
  /** The receiver has let go of eager messages; the number is the credit that they cost. */
  Credit,
}

/** The names of the frames in events. */
export const STEP_NAMES = ['eager', 'request-to-send', 'pointer', 'clear-to-send', 'chunk', 'acknowledge', 'credit'];

/** Reserves a frame and writes its header. Returns where its body goes, or -1 if the link is full. */
export function beginFrame(
  link: Link,
  kind: Frame,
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

/** What an eager message costs in credit: its data, and the record that holds it if it is unexpected. */
export function creditFor(bytes: number): number {
  return bytes + 256;
}
