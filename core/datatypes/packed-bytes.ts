// Checks on the byte arrays that packed data goes to and comes from.
import { constants } from 'node:buffer';
import { show } from '../errors.js';
import { Region } from '../memory/region.js';
import { typedArrayName } from '../memory/typed-array.js';
import type { Arguments } from './arguments.js';

/** The `length` bytes at `position` of a caller's array. */
export function packedBytes(check: Arguments, array: Uint8Array, position: number, length: number): Region {
  if (typedArrayName(array) !== 'Uint8Array') {
    check.fail(`The packed bytes are ${show(array)}.`, 'Pass a Uint8Array or a Buffer.', 'MPI_ERR_BUFFER');
  }
  const room = array.length - check.integer('position', position, 0, array.length);
  if (length > room) {
    check.fail(
      `The items pack to ${length} bytes, but the byte array has ${room} from position ${position}.`,
      'Use a byte array of packSize bytes, a smaller count, or a range.',
      'MPI_ERR_TRUNCATE',
    );
  }
  return Region.over(array, position, length);
}

/** An array for a packed result. */
export function allocateBytes(check: Arguments, length: number): Uint8Array<ArrayBuffer> {
  try {
    return new Uint8Array(length);
  } catch {
    const problem = `No Uint8Array of ${length} bytes could be made; the limit is ${constants.MAX_LENGTH}, or free memory.`;
    return check.fail(problem, 'Pack a part at a time into an array of your own.', 'MPI_ERR_NO_MEM');
  }
}
