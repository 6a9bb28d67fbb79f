// The file form of a selection table: JSON, with a version and a list of rules.
import type { SelectionRule } from '../contracts/selection.js';
import { show, suggest } from '../errors.js';
import { readJsonFile } from '../text-file.js';
import { isRecord, refuseTable } from './rules.js';

const VERSION = 1;
const FIELDS = ['version', 'description', 'rules'];

/** The rows of a table file, as yet unchecked. */
export function readTableFile(path: string): unknown {
  const file = readJsonFile(path, 'table file');
  if (!isRecord(file) || typeof file.version !== 'number')
    refuseTable(
      `The table file ${path} has no version number.`,
      `Write it as { "version": ${VERSION}, "rules": [...] }.`,
    );
  if (file.version !== VERSION) {
    const problem = `The table file ${path} has version ${show(file.version)}, and this tsmpi reads ${VERSION}.`;
    refuseTable(problem, 'Upgrade tsmpi, or write the file again with "tsmpi tune".');
  }
  const unknown = Object.keys(file).find((field) => !FIELDS.includes(field));
  if (unknown !== undefined)
    refuseTable(`In the table file ${path}, ${show(unknown)} is not a field.`, suggest(unknown, FIELDS));
  return file.rules;
}

/** The text of a table file, with a row on each line. */
export function formatTableFile(description: string, rules: readonly SelectionRule[]): string {
  const rows = rules.map((rule) => `    ${JSON.stringify(rule, null, 1).replace(/\n ?/g, ' ')}`).join(',\n');
  return `{\n  "version": ${VERSION},\n  "description": ${JSON.stringify(description)},\n  "rules": [\n${rows}\n  ]\n}\n`;
}
