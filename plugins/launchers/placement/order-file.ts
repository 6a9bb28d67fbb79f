import { MpiError } from '../../../core/index.js';
import { quote, typedLines } from './typed-lines.js';

/** Reads a list such as `0,4,1-3`, which must have each rank of the job once. */
export function readOrderFile(path: string, size: number): number[] {
  const remedy = `List each rank from 0 to ${size - 1} once, as in 0,4,1-3.`;
  const listed = new Set<number>();
  for (const { text, refuse } of typedLines(path, 'rank order file')) {
    const closedUp = text.replace(/\s+/g, ' ').replace(/ ?- ?/g, '-');
    for (const [item] of closedUp.matchAll(/[^ ,]+/g)) {
      const [, from, to = from] =
        /^(\d+)(?:-(\d+))?$/.exec(item) ?? refuse(`${quote(item)} is no rank or range.`, remedy);
      const [first, last] = [Number(from), Number(to)];
      if (first > last) refuse(`the range ${quote(item)} runs backwards.`, remedy);
      if (last >= size) refuse(`${quote(item)} is outside a job of ${size} ranks.`, remedy);
      for (let rank = first; rank <= last; rank++) {
        if (listed.has(rank)) refuse(`rank ${rank} is listed twice.`, remedy);
        listed.add(rank);
      }
    }
  }
  if (listed.size === size) return [...listed];
  let missing = 0;
  while (listed.has(missing)) missing++;
  const problem = `${path} lists ${listed.size} of ${size} ranks, and the first that it lacks is ${missing}.`;
  throw new MpiError('MPI_ERR_ARG', problem, remedy);
}
