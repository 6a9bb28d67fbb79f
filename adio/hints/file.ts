// ROMIO's hints file: a name and a value on each line.
import { MpiError, readTextFile } from '../../core/index.js';
import { refuse } from '../errors.js';
import type { Offer } from './offer.js';

/** The hints of a file, in its order. */
export function readHintsFile(path: string, call: string): Offer[] {
  return readTextFile(path, 'hints file')
    .split('\n')
    .flatMap((whole, index) => {
      const line = whole.replace(/(^|\s)#.*/s, '').trim();
      if (line === '') return [];
      const [, key, value] = /^([\w.-]+)(?:\s*=\s*|\s+)([^\s=].*)$/s.exec(line) ?? [];
      if (key === undefined) {
        const problem = `Line ${index + 1} of the hints file ${path} is ${MpiError.show(line)}.`;
        refuse('MPI_ERR_INFO', problem, 'Write a name and a value, such as cb_nodes 4, or begin it with #.', call);
      }
      return { key, text: value.replace(/^(["'])(.*)\1$/, '$2'), place: `on line ${index + 1} of ${path}` };
    });
}
