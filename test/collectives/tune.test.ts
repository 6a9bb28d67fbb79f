import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, linesOf } from '../launcher/support.js';
import { expectChoices, tsmpi } from './selection-support.js';

// Two broadcasts that stall on opposite sides of a size, for far longer than any load on the machine could.
const STALLING = `import { collectiveAlgorithms, defineAlgorithm } from 'tsmpi';
  const stalling = (name, stalls) => defineAlgorithm({ operation: 'bcast', name, description: '', *run(team, { data, root }) {
    if (stalls(data.bytes)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 150);
    if (team.rank === root) team.send(data, 1 - root); else team.recv(data, root);
  } });`;

test('writes rows that follow the times, and a later run obeys them', async () => {
  const files = {
    'two.mjs': `${STALLING}
      const others = collectiveAlgorithms().filter(({ name }) => name.startsWith('bcast.'));
      const never = ({ name }) => ({ kind: 'service', name, description: '', create() {} });
      export default [...others.map(never), stalling('short', (n) => n > 8), stalling('long', (n) => n <= 8)];`,
  };
  const folder = folderWith(files);
  const flags = '-n 2 --plugin two.mjs';
  const { code, stdout } = await tsmpi(`tune ${flags} --operations bcast --max-bytes 32 --seconds 1.5`, folder).ended;
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^Wrote 2 rows to tsmpi-table.json/)]);
  expect(readdirSync(folder).sort()).toEqual(['tsmpi-table.json', 'two.mjs']);
  const text = readFileSync(join(folder, 'tsmpi-table.json'), 'utf8');
  expect(JSON.parse(text)).toMatchObject({
    version: 1,
    rules: [
      { operation: 'bcast', algorithm: 'short', minBytes: 0, maxBytes: 16, maxRanks: 2, placement: 'one-node' },
      { operation: 'bcast', algorithm: 'long', minBytes: 17, maxBytes: 64, maxRanks: 2, placement: 'one-node' },
    ],
  });
  const wanted = { 'bcast 8': 'short', 'bcast 17': 'long' };
  await expectChoices(`${flags} --set collectives.tableFile=t.json`, wanted, { files: { ...files, 't.json': text } });
});

test('goes through every operation, with plain lines of progress also from ranks in other processes', async () => {
  const folder = folderWith({});
  const { code, stderr } = await tsmpi('tune -n 3 --processes --max-bytes 8 --seconds 1.5 -o t.json', folder).ended;
  expect(code).toBe(0);
  expect(linesOf(stderr).filter((line) => /^ *\d+% {2}\w+ on 3 ranks$/.test(line))).toHaveLength(15);
  expect(stderr).not.toContain('\r');
  const { stdout } = await tsmpi('info --set collectives.tableFile=t.json --explain barrier -n 3', folder).ended;
  expect(stdout).toMatch(/chosen by row 1 of the table file t.json/);
});

test('Ctrl-C leaves the old table as it was', async () => {
  const folder = folderWith({ 't.json': 'old' });
  const { child, ended } = tsmpi('tune -n 2 --seconds 600 -o t.json', folder);
  child.stderr.once('data', () => child.kill('SIGINT'));
  expect(await ended).toMatchObject({ code: 130, stderr: expect.stringContaining('t.json is left as it was') });
  expect(readdirSync(folder)).toEqual(['t.json']);
  expect(readFileSync(join(folder, 't.json'), 'utf8')).toBe('old');
});

test.each([
  ['-o missing/t.json', /missing\/t.json cannot be written/],
  ['--operations bcast,alreduce', /Did you mean "allreduce"/],
  ['-n 1,2', /nothing to measure on fewer than 2 ranks/],
])('refuses %s before it measures', async (flags, message) => {
  const { code, stderr } = await tsmpi(`tune --seconds 600 ${flags}`, folderWith({})).ended;
  expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
});
