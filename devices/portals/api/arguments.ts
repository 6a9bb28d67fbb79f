// Checks what a program passes to a Portals interface.
import { MpiError, Region, type Memory, type MessageBuffer } from '../../../core/index.js';
import { NO_BYTES, type Bytes } from '../nic/wire.js';

/** Memory that operations read or write: a buffer, with or without a datatype, or a scatter-gather list of them. */
export type Descriptor = MessageBuffer | readonly MessageBuffer[];

export function refuse(call: string, problem: string, remedy: string): never {
  throw new MpiError('MPI_ERR_ARG', problem, remedy, { call });
}

/** Checks a whole number from 0 up to, but not including, `limit`. */
export function below(call: string, name: string, value: number, limit = 2 ** 53): number {
  if (Number.isInteger(value) && value >= 0 && value < limit) return value;
  return refuse(call, `The ${name} is ${String(value)}.`, `Give a whole number from 0 to ${limit - 1}.`);
}

/** Splits 64 bits into their upper and lower halves. */
export function halves(call: string, name: string, bits: bigint = 0n): [high: number, low: number] {
  if (typeof bits !== 'bigint' || bits < -(2n ** 63n) || bits >= 2n ** 64n) {
    refuse(call, `The ${name} are ${String(bits)}.`, 'Give a bigint of 64 bits, such as 7n.');
  }
  return [Number(BigInt.asIntN(32, bits >> 32n)), Number(BigInt.asIntN(32, bits))];
}

export function joined(high: number, low: number): bigint {
  return (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
}

/** An absent descriptor has no bytes. */
export function bytesOf(call: string, descriptor: Descriptor | undefined): Bytes {
  if (descriptor === undefined) return NO_BYTES;
  if (!Array.isArray(descriptor)) return Region.of(descriptor as MessageBuffer, call);
  return new Gathered(descriptor.map((part) => Region.of(part, call)));
}

/** Several regions as one stream. */
class Gathered implements Bytes {
  readonly bytes: number = 0;
  private readonly ends: number[] = [];

  constructor(private readonly parts: readonly Region[]) {
    for (const part of parts) this.ends.push((this.bytes += part.bytes));
  }

  pack(from: number, length: number, target: Memory, at: number): void {
    this.move('pack', from, length, target, at);
  }

  unpack(from: number, length: number, source: Memory, at: number): void {
    this.move('unpack', from, length, source, at);
  }

  private move(way: 'pack' | 'unpack', from: number, length: number, memory: Memory, at: number): void {
    const { parts, ends } = this;
    let index = 0;
    for (let last = parts.length; index < last;) {
      const middle = (index + last) >> 1;
      if (ends[middle] <= from) index = middle + 1;
      else last = middle;
    }
    for (let done = 0; done < length; index++) {
      const left = ends[index] - (from + done);
      const step = Math.min(left, length - done);
      parts[index][way](parts[index].bytes - left, step, memory, at + done);
      done += step;
    }
  }
}
