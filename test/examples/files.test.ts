import { readdirSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, runExample } from './support.js';

const CHECKED = { TSMPI_CHECK_ENABLED: '1' };

test('heat restarts on another number of ranks, and saves the same bytes as an unbroken run', async () => {
  const folder = folderWith({});
  const heat = (ranks, steps, name) => runExample(ranks, 'heat.ts', [steps, name], folder, CHECKED);
  expect(await heat(1, '230', 'whole')).toMatchObject({ code: 0 });
  expect(readdirSync(join(folder, 'whole'))).toEqual(['step-200.npy', 'step-230.npy']);
  expect(await heat(4, '30', 'broken')).toMatchObject({ code: 0, stderr: '' });
  expect((await heat(3, '230', 'broken')).stdout).toMatch(/restarted after step 30\n.*verified/);
  const [whole, broken] = ['whole', 'broken'].map((name) => join(folder, name, 'step-230.npy'));
  expect(readFileSync(broken).equals(readFileSync(whole))).toBe(true);

  truncateSync(broken, 5000);
  expect(await heat(1, '300', 'broken')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('not a whole .npy'),
  });
}, 120_000);

test('the netCDF writer converts the values of every rank', async () => {
  const folder = folderWith({ 'climate.nc': 'x'.repeat(9999) });
  expect(await runExample(3, 'netcdf/main.ts', [], folder, CHECKED)).toMatchObject({ code: 0, stderr: '' });
  const file = readFileSync(join(folder, 'climate.nc'));
  expect(file.toString('latin1', 0, 4)).toBe('CDF\x01');
  const cells = [...Array(19 * 35).keys()];
  expect(cells.map((i) => file.readFloatBE(file.length - 4 * (cells.length - i)))).toEqual(
    cells.map((i) => 300 - 5 * Math.abs(Math.floor(i / 35) - 9) + (i % 35) / 4),
  );
}, 60_000);
