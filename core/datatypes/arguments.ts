import { MpiError, show, suggest, type ErrorCode } from '../errors.js';
import { typedArrayName, type TypedArray } from '../memory/typed-array.js';

/**
 * Whole numbers, in an array or a typed array.
 * @group Programs
 */
export type Integers = readonly number[] | TypedArray;

/** Checks the arguments of one call. */
export class Arguments {
  constructor(private readonly call: string) {}

  fail(problem: string, remedy: string, code: ErrorCode = 'MPI_ERR_ARG'): never {
    throw new MpiError(code, problem, remedy, { call: this.call });
  }

  /** A whole number from `least` to `most`. */
  integer(name: string, value: unknown, least = -Infinity, most = Infinity, code?: ErrorCode): number {
    if (isWithin(value, least, most)) return value;
    const range = `${least === -Infinity ? '-(2^53 - 1)' : least} to ${most === Infinity ? '2^53 - 1' : most}`;
    return this.fail(`${name} is ${show(value)}.`, `Pass a whole number from ${range}.`, code);
  }

  count(name: string, value: unknown): number {
    return this.integer(name, value, 0, Infinity, 'MPI_ERR_COUNT');
  }

  /** A private copy of a list of whole numbers. */
  integers(name: string, values: Integers, least = -Infinity, length?: number): number[] {
    const copy: number[] = [];
    const end = this.length(name, values, length);
    for (let i = 0; i < end; i++) copy.push(this.entry(name, values, i, least));
    return copy;
  }

  /** One whole number of a list, which may hold bigints. */
  entry(name: string, values: ArrayLike<unknown>, index: number, least: number): number {
    const given = values[index];
    const value = typeof given === 'bigint' ? Number(given) : given;
    return isWithin(value, least, Infinity) ? value : this.integer(`${name}[${index}]`, given, least);
  }

  /** The length of a list, which must be `expected` if that is given. */
  length(name: string, values: ArrayLike<unknown>, expected?: number): number {
    if (!Array.isArray(values) && !typedArrayName(values)) this.fail(`${name} is ${show(values)}.`, 'Pass an array.');
    if (expected !== undefined && values.length !== expected) {
      this.fail(`${name} has ${values.length} entries, not ${expected}.`, 'Pass arrays of the same length.');
    }
    return values.length;
  }

  choice<T extends string>(name: string, value: T, valid: readonly T[]): T {
    if (valid.includes(value)) return value;
    return this.fail(`${name} is ${show(value)}, not one of ${valid.join(', ')}.`, suggest(String(value), valid));
  }

  /** Refuses a size or offset that a number cannot hold exactly. */
  exact(...values: number[]): void {
    if (values.every(Number.isSafeInteger)) return;
    this.fail('A size or offset reaches 2^53 bytes.', 'Use smaller counts, strides or displacements.', 'MPI_ERR_COUNT');
  }
}

function isWithin(value: unknown, least: number, most: number): value is number {
  return Number.isSafeInteger(value) && (value as number) >= least && (value as number) <= most;
}
