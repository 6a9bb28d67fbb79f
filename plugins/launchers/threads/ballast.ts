// V8 does not count shared buffers when it decides to collect, so a loop that drops them would fill the machine before
// any was freed. Private buffers do count, and one that is never touched takes addresses but no memory.

/** Small buffers are weighed together, since ballast of their own would share their pages. */
const LIGHTEST = 2 ** 20;
/** This much starts a collection by itself. */
const HEAVIEST = 2 ** 27;

const ballasts = new WeakMap<ArrayBufferLike, Buffer>();
let unweighed = 0;

/** Makes this thread's garbage collector feel the size of a shared buffer, for as long as the thread holds it. */
export function weighed(buffer: ArrayBufferLike): ArrayBufferLike {
  unweighed += buffer.byteLength;
  if (unweighed < LIGHTEST) return buffer;
  ballasts.set(buffer, Buffer.allocUnsafeSlow(Math.min(unweighed, HEAVIEST)));
  unweighed = 0;
  return buffer;
}
