// Reads the values of flags.
import { InvalidArgumentError } from 'commander';
import { operationNamed, OPERATIONS } from '../../core/collectives/settings.js';
import type { CollectiveOperation } from '../../core/contracts/algorithm.js';
import { suggest } from '../../core/errors.js';
import { SIZE } from './sizes.js';

function reject(remedy: string): never {
  throw new InvalidArgumentError(remedy);
}

export const listOf =
  <T>(parse: (text: string) => T) =>
  (text: string): T[] => [...new Set(text.split(',').map((item) => parse(item.trim())))];

export function parseCount(text: string): number {
  return /^\d+$/.test(text) && Number.isSafeInteger(Number(text)) ? Number(text) : reject('Give a whole number.');
}

export const parseBytes = (text: string): number => SIZE.parse(text) ?? reject('Give a size such as 512, 64k or 2m.');

export function parseSeconds(text: string): number {
  return Number(text) > 0 && Number(text) <= 86_400 ? Number(text) : reject('Give a number above 0, up to 86400.');
}

export const parseOperation = (text: string): CollectiveOperation =>
  operationNamed(text) ?? reject(suggest(text, OPERATIONS));

/** Adds `KEY=VALUE` to the pairs that a repeatable flag has so far. */
export function addPair(text: string, pairs: Record<string, string> = {}): Record<string, string> {
  const equals = text.indexOf('=');
  if (equals < 1) reject('Write it as KEY=VALUE.');
  return { ...pairs, [text.slice(0, equals)]: text.slice(equals + 1) };
}
