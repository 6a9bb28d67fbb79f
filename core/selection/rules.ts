// Checks the rows of a selection table, which may come from a file or from JavaScript.
import { OPERATIONS } from '../collectives/settings.js';
import type { SelectionRule } from '../contracts/selection.js';
import { MpiError, show, suggest } from '../errors.js';
import { PLACEMENTS } from './fit.js';

const MOST_ROWS = 100_000;

/** Gives the remedy for a bad value, or undefined for a good one. */
type Check = (value: unknown) => string | undefined;

const oneOf =
  (words: readonly string[]): Check =>
  (value) =>
    words.includes(value as string) ? undefined : suggest(String(value).normalize('NFKC').toLowerCase(), words);
const name: Check = (value) => (typeof value === 'string' ? undefined : "Give an algorithm's name.");
const count: Check = (value) =>
  Number.isSafeInteger(value) && (value as number) >= 0 ? undefined : 'Give a whole number from 0, without quotes.';
const flag: Check = (value) => (typeof value === 'boolean' ? undefined : 'Give true or false, without quotes.');

const FIELDS: Record<keyof SelectionRule, Check> = {
  operation: oneOf(OPERATIONS),
  algorithm: name,
  minBytes: count,
  maxBytes: count,
  maxBytesTimesRanks: count,
  maxBytesOverRanks: count,
  minRanks: count,
  maxRanks: count,
  powerOfTwo: flag,
  placement: oneOf(PLACEMENTS),
  oversubscribed: flag,
  optional: flag,
};
const FIELD_NAMES = Object.keys(FIELDS) as (keyof SelectionRule)[];

export function refuseTable(problem: string, remedy: string): never {
  throw new MpiError('MPI_ERR_ARG', problem, remedy, { call: 'init' });
}

/** Names a row for a person, who counts from 1. */
export const rowName = (index: number, table: string): string => `row ${index + 1} of ${table}`;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function checkRule(row: unknown, place: string): SelectionRule {
  if (!isRecord(row)) refuseTable(`There is ${show(row)} in ${place}.`, 'Give { operation, algorithm, ... }.');
  const unknown = Object.keys(row).find((field) => !Object.hasOwn(FIELDS, field));
  if (unknown !== undefined)
    refuseTable(`In ${place}, ${show(unknown)} is not a field.`, suggest(unknown, FIELD_NAMES));
  for (const field of ['operation', 'algorithm']) {
    if (row[field] === undefined) refuseTable(`In ${place}, the ${field} is missing.`, 'Every row needs one.');
  }
  const rule: Record<string, unknown> = {};
  for (const field of FIELD_NAMES) {
    if (row[field] === undefined) continue;
    const remedy = FIELDS[field](row[field]);
    if (remedy !== undefined) refuseTable(`In ${place}, ${field} is ${show(row[field])}.`, remedy);
    rule[field] = row[field];
  }
  for (const what of ['Bytes', 'Ranks']) {
    if ((rule[`min${what}`] as number) > (rule[`max${what}`] as number))
      refuseTable(`In ${place}, min${what} is above max${what}, so no call fits.`, 'Correct or remove the row.');
  }
  return rule as unknown as SelectionRule;
}

/** Copies of the rows, with their fields in one order, so that equal tables have equal text. */
export function checkRules(rows: unknown, table: string): SelectionRule[] {
  if (!Array.isArray(rows)) refuseTable(`The rules of ${table} are ${show(rows)}.`, 'Give an array of rows.');
  if (rows.length > MOST_ROWS) refuseTable(`There are ${rows.length} rows in ${table}.`, `Keep to ${MOST_ROWS}.`);
  return Array.from(rows, (row, index) => checkRule(row, rowName(index, table)));
}
