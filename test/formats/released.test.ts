// Each folder holds files as a release stored them. They must never be edited: a new version gets a new folder.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cli, folderWith, start } from '../launcher/support.js';
import { dataOf } from '../tools/trace-support.js';

async function tsmpi(version, ...args) {
  const cwd = fileURLToPath(new URL(version, import.meta.url));
  const { code, stdout, stderr } = await start(process.execPath, [cli, ...args], { cwd }).ended;
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout;
}

describe('version 1', () => {
  test('a trace opens with all its calls', async () => {
    const folder = folderWith({});
    await tsmpi('1', 'report', 'trace.json', '-o', join(folder, 't.html'));
    const calls = Object.fromEntries(dataOf(folder).byCall.map(({ name, calls, bytes }) => [name, [calls, bytes]]));
    expect(calls).toEqual({ send: [1, 24], recv: [1, 0], bcast: [2, 0], finalize: [2, 0] });
  });

  test.each([
    [64, 'rabenseifner'],
    [8, 'ring'],
  ])('a selection table gives %i bytes to %s', async (bytes, algorithm) => {
    const shape = ['--bytes', `${bytes}`, '-n', '4', '--cores', '4'];
    const text = await tsmpi('1', 'info', '--explain', 'allreduce', ...shape, '--set=collectives.tableFile=table.json');
    expect(text).toMatch(new RegExp(`${algorithm} +chosen by row . of the table file`));
  });

  test('a machine gives a message its 2o + L + n·G', async () => {
    const call = ['bcast', '-n', '2', '--bytes', '1000', '--algorithms', 'binomial'];
    expect(await tsmpi('1', 'simulate', ...call, '--machine', 'machine.json')).toMatch(/binomial +14\.0 /);
  });
});
