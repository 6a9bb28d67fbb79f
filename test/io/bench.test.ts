import { readdirSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { judge } from '../../cli/bench/statistics.js';
import { cli, folderWith, start } from '../launcher/support.js';

const bench = (cwd, ...args) => start(process.execPath, [cli, 'bench', ...args], { cwd, timeout: 150_000 });

test('it times messages and every rule under the chosen driver, and leaves nothing', async () => {
  const folder = folderWith({ 'there/keep': '' });
  const flags = ['-n', '2', '--folder', 'there', '--seconds', '0.05', '--set', 'mpiio.driver=gpfs'];
  const { code, stdout, stderr } = await bench(folder, ...flags).ended;
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  for (const row of ['latency', 'bcast', 'allreduce', 'alltoall'])
    expect(stdout).toMatch(new RegExp(`^${row}( +[\\d.]+ [µm]s){4}$`, 'm'));
  expect(stdout).toMatch(/^bandwidth( +\S+ MB\/s){4}$[^]*there, by the driver gpfs/m);
  const rules = [...stdout.matchAll(/^(\S+(?: 3)?) .* [µm]s .* [µm]s +(?:met|missed|within noise)$/gm)];
  expect([...new Set(rules.map((match) => match[1]))].join(' ')).toBe('1 2, 3 4 5 6 7 8 9 10 11 hints');
  expect(readdirSync(`${folder}/there`)).toEqual(['keep']);
}, 160_000);

test('a verdict needs a steady difference', () => {
  const steady = (ratio) => Array.from({ length: 30 }, (_, i) => ratio * (1 + i));
  const verdicts = [0.5, 0.97, 1.03, 2].map((ratio) => judge(steady(ratio), steady(1)));
  expect(verdicts).toEqual(['met', 'within noise', 'within noise', 'missed']);
  const slowIn = (rounds) => steady(1).map((time, i) => (i < rounds ? 2 * time : time / 2));
  expect([3, 18, 27].map((rounds) => judge(slowIn(rounds), steady(1)))).toEqual(['met', 'within noise', 'missed']);
});

test('a hang-up leaves nothing either', async () => {
  const folder = folderWith({});
  const { child, ended } = bench(folder, '-n', '1', '--only', 'files', '--seconds', '100');
  const busy = () => readdirSync(folder).some((name) => readdirSync(`${folder}/${name}`).length > 0);
  while (child.exitCode === null && !busy()) await setTimeout(20);
  child.kill('SIGHUP');
  expect((await ended).code).toBe(129);
  expect(readdirSync(folder)).toEqual([]);
}, 60_000);

test('a folder that is missing is named', async () => {
  const { code, stderr } = await bench(folderWith({}), '--folder', 'absent').ended;
  expect([code, stderr]).toEqual([1, expect.stringMatching(/absent: ENOENT.*--folder/)]);
}, 60_000);
