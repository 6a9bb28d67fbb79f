// The operator of simulated reductions. An item is two 32-bit words. The first is combined exactly, so any correct
// algorithm gets the serial answer. The second is a hash of the order and grouping of the operands, which stands for
// the rounding of floating-point numbers at its worst.
import type { Reduction, Region } from '../../core/index.js';
import { scramble } from './random.js';
import type { SimulatedRank } from './rank.js';
import { ITEM_BYTES } from './scenario.js';

const PRIME = 65521;

/** A word stands for the map x → a·x + b. Composing such maps is associative, and not commutative. */
function compose(left: number, right: number): number {
  const [a, b, c, d] = [left >>> 16, left & 0xffff, right >>> 16, right & 0xffff];
  return ((a * c) % PRIME) * 0x10000 + ((a * d + b) % PRIME);
}

function wordAt(bytes: Uint8Array, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
}

function setWord(bytes: Uint8Array, at: number, word: number): void {
  for (let i = 0; i < 4; i++) bytes[at + i] = word >>> (8 * i);
}

function bytesUnder({ data }: Region): Uint8Array {
  return data.BYTES_PER_ELEMENT === 1 ? (data as Uint8Array) : new Uint8Array(data.buffer, data.byteOffset);
}

export function combine(input: Region, inout: Region, commutative: boolean): void {
  const [from, to] = [bytesUnder(input), bytesUnder(inout)];
  for (let done = 0; done < inout.bytes; done += ITEM_BYTES) {
    const [i, j] = [input.start + done, inout.start + done];
    const [left, right] = [wordAt(from, i), wordAt(to, j)];
    setWord(to, j, commutative ? left + right : compose(left, right));
    setWord(to, j + 4, scramble(wordAt(from, i + 4)) + wordAt(to, j + 4) * 3);
  }
}

/** Whether a byte of a result is the same for every grouping of the operands. */
export const isExact = (position: number): boolean => position % ITEM_BYTES < 4;

const holdsItems = ({ start, bytes }: Region): boolean => start % ITEM_BYTES === 0 && bytes % ITEM_BYTES === 0;

export function reductionOn(rank: SimulatedRank, commutative: boolean, carriesData: boolean): Reduction {
  return {
    itemBytes: ITEM_BYTES,
    commutative,
    apply(input, inout) {
      if (input.bytes !== inout.bytes || !holdsItems(input) || !holdsItems(inout)) {
        rank.fault(`combines ${input.bytes} bytes into ${inout.bytes}`, 'Combine equal runs of whole items.');
      }
      rank.combined(input.bytes);
      if (carriesData) combine(input, inout, commutative);
    },
  };
}
