// Direct I/O, which bypasses the page cache. It needs aligned offsets, lengths and memory, so whole blocks pass through
// an aligned buffer and a second descriptor, and the ragged ends go the usual way.
import { constants } from 'node:fs';
import { copyBytes, type DriverFile, type FileContext } from '../../core/index.js';
import { refuse } from '../errors.js';

const BLOCK = 4096;
const WASM_PAGE = 65536;
const BUFFER_BYTES = 4 * 2 ** 20;

declare const WebAssembly: { Memory: new (limits: { initial: number; maximum: number }) => { buffer: ArrayBuffer } };
let aligned: Uint8Array | undefined;

/** WebAssembly's is the only memory that JavaScript knows to begin on a page. */
function alignedBuffer(): Uint8Array {
  const pages = BUFFER_BYTES / WASM_PAGE;
  return (aligned ??= new Uint8Array(new WebAssembly.Memory({ initial: pages, maximum: pages }).buffer));
}

/** What the hints `direct_read` and `direct_write` change in a driver's file. */
export function directIo(generic: DriverFile, context: FileContext): Partial<DriverFile> {
  const { hints, system } = context;
  if (!hints.direct_read && !hints.direct_write) return {};
  const descriptor = openDirect(context);
  const buffer = alignedBuffer();

  /** Moves `bytes` in parts, until one is short. `blocks` gets those that are aligned. */
  const inParts = (bytes: Uint8Array, offset: number, blocks: Move, ragged: Move): number => {
    let done = 0;
    for (let step = 1; step > 0 && done < bytes.length; done += step) {
      const [at, left] = [offset + done, bytes.length - done];
      const whole = at % BLOCK === 0 ? Math.min(left - (left % BLOCK), BUFFER_BYTES) : 0;
      const length = whole || Math.min(left, BLOCK - (at % BLOCK));
      step = (whole ? blocks : ragged)(bytes.subarray(done, done + length), at);
    }
    return done;
  };
  const readBlocks: Move = (into, offset) => {
    const got = system.read(descriptor, buffer.subarray(0, into.length), offset);
    copyBytes(into, 0, buffer, 0, got);
    return got;
  };
  const writeRagged: Move = (from, offset) => (generic.write(from, offset), from.length);
  const writeBlocks: Move = (from, offset) => {
    copyBytes(buffer, 0, from, 0, from.length);
    return system.write(descriptor, buffer.subarray(0, from.length), offset) || writeRagged(from, offset);
  };

  return {
    ...(hints.direct_read && { read: (into, offset) => inParts(into, offset, readBlocks, generic.read) }),
    ...(hints.direct_write && { write: (from, offset) => void inParts(from, offset, writeBlocks, writeRagged) }),
    close() {
      try {
        system.close(descriptor);
      } finally {
        generic.close();
      }
    },
    callCost: 256 * 1024,
  };
}

type Move = (bytes: Uint8Array, offset: number) => number;

function openDirect({ path, flags, system }: FileContext): number {
  const { O_CREAT, O_DIRECT, O_EXCL } = constants;
  try {
    if (O_DIRECT !== undefined) return system.open(path, (flags & ~(O_CREAT | O_EXCL)) | O_DIRECT);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EINVAL') throw error;
  }
  const remedy = 'Leave out the hints direct_read and direct_write.';
  return refuse('MPI_ERR_UNSUPPORTED_OPERATION', 'This file system has no direct I/O.', remedy, 'MpiFile.open');
}
