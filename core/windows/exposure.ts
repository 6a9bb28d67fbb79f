// Finds the memory that an operation names, in one rank's part of a window.
import { Datatype } from '../datatypes/datatype.js';
import { MpiError } from '../errors.js';
import { Region } from '../memory/region.js';
import type { TypedArray } from '../memory/typed-array.js';

/** Items in a window, the first of which has its origin at byte `offset`. */
export interface Place {
  readonly offset: number;
  readonly type: Datatype;
  readonly count: number;
}

export function firstByte({ offset, type, count }: Place): number {
  return offset + type.trueLb + Math.min((count - 1) * type.extent, 0);
}

/** Just past the highest byte. */
export function endByte({ offset, type, count }: Place): number {
  return offset + type.trueLb + type.trueExtent + Math.max((count - 1) * type.extent, 0);
}

export interface Exposure {
  /** Undefined if any of the place is not exposed. */
  find(place: Place): Region | undefined;
}

/** The place must lie inside `data`, whose first byte has the address `base`. */
function regionAt(data: TypedArray, base: number, { offset: address, type, count }: Place): Region {
  const offset = address - base;
  if (type.dense) return Region.over(data, offset + type.trueLb, count * type.size);
  if (offset >= 0 && offset <= data.byteLength) return Region.of({ data, type, count, offset }, 'a window');
  // The type's displacements lead back into the array from an origin outside it.
  return Region.of({ data, type: Datatype.hindexedBlock(count, [offset], type), count: 1 }, 'a window');
}

/** One array, against whose length the origin has checked every operation. */
export class FixedExposure implements Exposure {
  constructor(readonly data: TypedArray) {}

  find(place: Place): Region {
    return regionAt(this.data, 0, place);
  }
}

const PAGE = 4096;

interface Attachment {
  readonly address: number;
  readonly data: TypedArray;
}

/** The arrays of a dynamic window. Addresses are never used twice, so a stale one cannot reach other data. */
export class DynamicExposure implements Exposure {
  /** By ascending address. */
  private readonly attached: Attachment[] = [];
  private readonly addresses = new Map<TypedArray, number>();
  private next = PAGE;

  attach(data: TypedArray): number {
    if (this.addresses.has(data)) {
      throw new MpiError('MPI_ERR_RMA_ATTACH', 'The array is already attached.', 'Attach it once.', { call: 'attach' });
    }
    const address = this.next;
    this.next += (Math.ceil(data.byteLength / PAGE) + 1) * PAGE;
    this.attached.push({ address, data });
    this.addresses.set(data, address);
    return address;
  }

  detach(data: TypedArray): void {
    const address = this.addresses.get(data);
    if (address === undefined) {
      const remedy = 'Pass the same array object that attach was given.';
      throw new MpiError('MPI_ERR_RMA_ATTACH', 'The array is not attached.', remedy, { call: 'detach' });
    }
    this.addresses.delete(data);
    this.attached.splice(this.lastAtOrBelow(address), 1);
  }

  find(place: Place): Region | undefined {
    const found = this.attached[this.lastAtOrBelow(firstByte(place))];
    if (found === undefined || endByte(place) > found.address + found.data.byteLength) return undefined;
    return regionAt(found.data, found.address, place);
  }

  private lastAtOrBelow(address: number): number {
    let [low, high] = [0, this.attached.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.attached[middle].address <= address) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }
}

export function notAttached(rank: number, address: number): MpiError {
  const problem = `An operation at address ${address} of rank ${rank} does not lie within one attached array.`;
  return new MpiError('MPI_ERR_RMA_RANGE', problem, 'Use an address that attach returned there, before detach.');
}
