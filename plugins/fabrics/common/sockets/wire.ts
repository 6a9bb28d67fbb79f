// What crosses a connection once both ends have proved themselves. Each frame has two 32-bit words before it: its own
// length, and that of its payload. The frame is padded to a multiple of 8, and the payload follows without padding.

export const PREFIX_BYTES = 8;
export const MAX_FRAME = 64 * 1024;
export const MAX_PAYLOAD = 2 ** 30;
/** Each direction of a connection has a buffer of this size. Only the pages that get used take memory. */
export const BUFFER_BYTES = 2 * (PREFIX_BYTES + MAX_FRAME);
/** In both words, it says that the sender has finalized. */
export const GOODBYE = -1;

export const ENDED = -1;

/** Both calls return how many bytes moved: 0 if none can now, or `ENDED` if none ever will. */
export interface Stream {
  read(into: Uint8Array, at: number, length: number): number;
  write(from: Uint8Array, at: number, length: number, more?: boolean): number;
}

/** The room that a frame takes. */
export function spanOf(frameBytes: number): number {
  return PREFIX_BYTES + ((frameBytes + 7) & -8);
}

/** Views part of a dense region. The view is made for each call, so that a detached array is never written to. */
export function bytesOf(region: { data: ArrayBufferView; start: number }, from: number, length: number): Uint8Array {
  return new Uint8Array(region.data.buffer, region.data.byteOffset + region.start + from, length);
}
