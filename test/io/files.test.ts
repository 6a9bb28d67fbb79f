import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '../launcher/support.js';
import { describeRanks, job } from '../support/ranks.js';
import { pattern, sameBytes } from '../support/suite.js';

const here = (name) => new URL(name, import.meta.url);

await describeRanks('files', here('files.ranks.ts'), { ranks: 3 });
await describeRanks('files under faults', here('faults.ranks.ts'), { ranks: 4, plugins: [here('faulty.ts')] });

test.each([
  ['what was synced survives SIGKILL', 'kill', /SIGKILL/],
  ['the end of a using block does not hide the error that ends it', 'throw', /the real cause/],
])(
  '%s',
  async (_, ending, message) => {
    const path = join(folderWith({}), 'data');
    const options = { ranks: 2, processes: ending === 'kill', data: { path, ending } };
    await expect(job(here('ending.ranks.ts'), options)).rejects.toThrow(message);
    sameBytes(readFileSync(path), Buffer.concat([pattern(100_000, 0), pattern(100_000, 1)]));
  },
  100_000,
);
