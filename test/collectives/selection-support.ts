import { fileURLToPath } from 'node:url';
import { cli, folderWith, run, start } from '../launcher/support.js';

const PROBE = fileURLToPath(new URL('./selection-probe.ts', import.meta.url));

export function tsmpi(args, cwd, env) {
  return start(process.execPath, [cli, ...args.split(' ')], { cwd, env });
}

/** Runs a job, and expects each call (see selection-probe.ts) to get the given algorithms on rank 0. */
export async function expectChoices(flags, wanted, { env, options = '{}', files } = {}) {
  const main = `import * as t from 'tsmpi'; import probe from ${JSON.stringify(PROBE)};
    import { threadId } from 'node:worker_threads';
    const mpi = await t.init(${options});
    const choices = probe(mpi, ${JSON.stringify(Object.keys(wanted))});
    if (mpi.world.rank === 0) console.log(JSON.stringify(choices));`;
  const { stdout, stderr } = await run(`${flags} main.ts`, folderWith({ ...files, 'main.ts': main }), { env });
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual(wanted);
}

export const tableFile = (rules) => JSON.stringify({ version: 1, rules }, null, 2);

/** Each row has a system, an environment, and the choices that its table must make in a job. */
export function testSystemChoices(rows) {
  test.each(rows)('%s with %j', (system, env, wanted) => {
    const options = `{ plugins: [t.selectionTable({ system: '${system}' })] }`;
    return expectChoices('-n 3 --nodes 2', wanted, { options, env });
  });
}

/** For jobs too large to start: each row has a system, a call, an environment, and the algorithm that `info` names. */
export function testSystemExplains(rows) {
  test.each(rows)('%s gives %s with %j to %s', async (system, call, env, algorithm) => {
    const folder = folderWith({
      'table.mjs': `import { selectionTable } from 'tsmpi'; export default selectionTable({ system: '${system}' });`,
    });
    const { stdout } = await tsmpi(`info --plugin table.mjs --explain ${call}`, folder, env).ended;
    expect(stdout).toContain(` gets ${algorithm}.\n`);
  });
}
