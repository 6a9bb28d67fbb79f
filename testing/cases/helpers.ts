import assert from 'node:assert/strict';
import type { ErrorCode } from 'tsmpi';

export const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

/** Asserts that a call throws an MpiError of a class, whose message matches. */
export function throwsMpi(call: () => unknown, code: ErrorCode, message = /./): void {
  assert.throws(call, { name: 'MpiError', code, message });
}

/** Bytes that differ with the seed and do not repeat with any power of two. */
export function pattern(length: number, seed = 0): Uint8Array {
  const period = Uint8Array.from({ length: 251 }, (_, i) => (i * 7 + seed * 13) % 251);
  return new Uint8Array(Buffer.allocUnsafeSlow(length).fill(period).buffer, 0, length);
}

export function sameBytes(actual: ArrayBufferView, expected: ArrayBufferView, what = 'the bytes'): void {
  const bytesOf = (array: ArrayBufferView): Buffer => Buffer.from(array.buffer, array.byteOffset, array.byteLength);
  assert.ok(bytesOf(actual).equals(bytesOf(expected)), `${what} differ (${expected.byteLength} bytes)`);
}

/** Blocks without making any MPI call. */
export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Seeded random choices, the same on every rank: Park and Miller's generator. */
export class Dice {
  private state: number;

  constructor(seed: number) {
    this.state = 1 + (Math.abs(seed * 7919) % (2 ** 31 - 2));
  }

  below(limit: number): number {
    this.state = (this.state * 48_271) % (2 ** 31 - 1);
    return this.state % limit;
  }

  flip(): boolean {
    return this.below(2) === 1;
  }

  pick<const T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }
}
