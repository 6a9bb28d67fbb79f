import { MpiError, show } from '../errors.js';

/**
 * Hints, as a plain object. Values are kept as text.
 * @group Programs
 */
export type Info = Readonly<Record<string, string | number | boolean>>;

/** A checked copy, with every value as text. */
export function copyInfo(info: Info, call: string): Record<string, string> {
  const remedy = 'Pass an object whose values are strings, numbers or booleans.';
  if (typeof info !== 'object' || info === null || Symbol.iterator in info) {
    throw new MpiError('MPI_ERR_INFO', `The info is ${show(info)}.`, remedy, { call });
  }
  const entries = Object.entries(info).map(([key, value]) => {
    if (['string', 'number', 'boolean'].includes(typeof value)) return [key, String(value)];
    throw new MpiError('MPI_ERR_INFO', `The hint ${show(key)} is ${show(value)}.`, remedy, { call });
  });
  return Object.fromEntries(entries) as Record<string, string>;
}
