// Cray's MPICH_MPIIO_HINTS: `pattern:key=value:key=value,pattern:key=value`.
import { MpiError } from '../../core/index.js';
import { refuse } from '../errors.js';
import type { Offer } from './offer.js';

const PLACE = 'in mpiio.hints or MPICH_MPIIO_HINTS';
const FORM = 'Write pattern:key=value:key=value, with commas between patterns and # around a value that has : or ,';

/** A field and what ends it. A value between two # signs, or a character after a backslash, ends nothing. */
const FIELD = /((?:=\s*#[^#]*#|\\.|[^:,])*)([:,]|$)/gs;
const WILDCARD = /\\.|\[!?[^\]]+\]|./gsu;

/** The hints for the files whose path fits a pattern. */
export interface HintRule {
  readonly pattern: string;
  readonly offers: Offer[];
}

export function parseRules(text: string, call: string): HintRule[] {
  const rules: HintRule[] = [];
  const bad = (problem: string): never => refuse('MPI_ERR_INFO', `${problem} ${PLACE}.`, `${FORM} in it.`, call);
  let rule: HintRule | undefined;
  for (const [, raw, end] of text.matchAll(FIELD)) {
    const field = raw.trim();
    const [, key, value] = /^([\w.-]+)\s*=\s*(.+)$/s.exec(field) ?? [];
    if (rule && key) rule.offers.push({ key, text: value.replace(/^#(.*)#$/s, '$1'), place: PLACE });
    else if (rule && field) bad(`${MpiError.show(field)} stands where key=value should`);
    else if (!rule && (field || end === ':')) {
      if (key || !field) bad(`${MpiError.show(field)} stands where a file pattern such as * should`);
      if (end !== ':') bad(`No hint follows the pattern ${MpiError.show(field)}`);
      rules.push((rule = { pattern: field, offers: [] }));
    }
    if (end !== ':') rule = undefined;
  }
  return rules;
}

function takes(wildcard: string, character: string): boolean {
  if (wildcard === '?') return true;
  if (wildcard.length < 3 || wildcard[0] !== '[') return wildcard.replace(/^\\(?=.)/s, '') === character;
  const negated = wildcard[1] === '!';
  const ranges = [...wildcard.slice(negated ? 2 : 1, -1).matchAll(/(.)(?:-(.))?/gsu)];
  return negated !== ranges.some(([, low, high = low]) => low <= character && character <= high);
}

/** Whether a whole path fits a pattern of `*`, `?` and `[a-z]`. Unlike the shell's, these take a slash too. */
export function fits(pattern: string, path: string): boolean {
  const characters = [...path];
  // Entry i says whether the wildcards so far can take exactly the first i characters.
  let reached = [true, ...characters.map(() => false)];
  for (const wildcard of pattern.match(WILDCARD) ?? []) {
    const [before, least] = [reached, reached.indexOf(true)];
    if (least < 0) return false;
    reached = before.map((_, i) =>
      wildcard === '*' ? i >= least : i > 0 && before[i - 1] && takes(wildcard, characters[i - 1]),
    );
  }
  return reached.at(-1)!;
}
