import { MpiError, readTextFile } from '../../../core/index.js';

/** Something that a person typed, and the way to refuse it. */
export interface Typed {
  readonly text: string;
  refuse(problem: string, remedy: string): never;
}

/** Shows a piece of input in a message, without its control characters or all of its length. */
export const quote = (text: string): string => JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);

export function typedAt(place: string, text: string): Typed {
  return {
    text: text.trim(),
    refuse(problem, remedy) {
      throw new MpiError('MPI_ERR_ARG', `${place}: ${problem}`, remedy);
    },
  };
}

/** The lines of a file that are not blank, without their `#` comments. */
export function* typedLines(path: string, what: string): Generator<Typed> {
  for (const [index, line] of readTextFile(path, what).split('\n').entries()) {
    const [text] = line.split('#', 1);
    if (text.trim() !== '') yield typedAt(`${path}, line ${index + 1}`, text);
  }
}
