import { join } from 'node:path';
import { createPool } from 'tsmpi';
import { folderWith, root, start } from './support.js';

export const program = join(root, 'test/launcher/pool.ranks.ts');
export const scratchFile = () => join(folderWith({}), 'file');
export const failureOf = (promise) => promise.then(JSON.stringify, (error) => error);

/** One pool for the tests of a block. `run` runs a job of pool.ranks.ts. */
export function usePool(options) {
  const use = {
    pool: undefined,
    run: (name, argument, more) => use.pool.launch({ program, data: [name, argument], ...more }),
    /** Checks that a job finds nothing of those before it, and tells which ranks ran it. */
    async probe() {
      const token = Math.random();
      const { ranks } = use.pool;
      const results = await use.run('probe', token);
      const expected = { tokens: Array(4).fill(token), isNew: true, sum: (ranks * (ranks + 1)) / 2 };
      expect(results).toMatchObject(Array(ranks).fill(expected));
      return results.map(({ identity }) => identity);
    },
  };
  beforeAll(async () => void (use.pool = await createPool(options)));
  afterAll(() => use.pool.close());
  return use;
}

/** Runs an application, in which `program` is that of the pool's tests. */
export function application(text, options = {}) {
  const head = `import { createPool, transfer } from 'tsmpi'; const program = ${JSON.stringify(program)};`;
  const args = ['--import', 'tsmpi/register', join(folderWith({ 'main.ts': head + text }), 'main.ts')];
  return start(process.execPath, args, { cwd: root, ...options }).ended;
}
