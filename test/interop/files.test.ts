// Our files in other programs' hands. It needs Debian's python3-numpy, netcdf-bin, mpich, libmpich-dev and gcc.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runExample } from '../examples/support.js';
import { folderWith, root, start } from '../launcher/support.js';
import { job } from '../support/ranks.js';

const folder = folderWith({}, 'tsmpi-files-');

async function outputOf(command, ...args) {
  const { code, stdout, stderr } = await start(command, args, { cwd: folder, env: { UCX_TLS: 'self,sm' } }).ended;
  expect({ code, output: code && stdout + stderr }).toEqual({ code: 0, output: 0 });
  return stdout;
}

test("NumPy reads the heat solver's checkpoint, and the solver goes on from NumPy's", async () => {
  expect(await runExample(4, 'heat.ts', ['50', '.'], folder)).toMatchObject({ code: 0 });
  const script = `
import numpy as np
def advance(plate, steps):
    for _ in range(steps):
        p = np.pad(plate, 1)
        plate = plate + 0.2 * (p[:-2, 1:-1] + p[2:, 1:-1] + p[1:-1, :-2] + p[1:-1, 2:] - 4 * plate)
    return plate
start = np.outer(np.sin(3 * np.pi / 301 * np.arange(1, 301)), np.sin(5 * np.pi / 401 * np.arange(1, 401)))
saved = np.load('step-50.npy')
print(saved.shape, saved.dtype, np.abs(saved - advance(start, 50)).max() < 1e-13)
np.save('step-60.npy', advance(saved, 10))`;
  expect(await outputOf('/usr/bin/python3', '-c', script)).toBe('(300, 400) float64 True\n');
  expect((await runExample(3, 'heat.ts', ['70', '.'], folder)).stdout).toMatch(/restarted after step 60\n.*verified/);
});

test('ncdump reads what the netCDF writer wrote', async () => {
  expect(await runExample(4, 'netcdf/main.ts', [], folder)).toMatchObject({ code: 0 });
  expect(await outputOf('ncdump', '-k', 'climate.nc')).toBe('classic\n');
  const [header, data] = (await outputOf('ncdump', 'climate.nc')).split('data:');
  for (const line of ['lat = 19 ;', 'short height(lat, lon) ;', 'temperature:units = "K" ;', ':title = "A made-up'])
    expect(header).toContain(line);
  const values = Object.fromEntries(
    [...data.matchAll(/(\w+) =([^;]*);/g)].map(([, name, list]) => [name, list.split(',').map(Number)]),
  );
  const lat = Array.from({ length: 19 }, (_, y) => 10 * y - 90);
  const lon = Array.from({ length: 35 }, (_, x) => 10 * x);
  const grid = (valueAt) => lat.flatMap((y) => lon.map((x) => valueAt(y, x) + 0));
  const [height, temperature] = [grid((y, x) => (y * x) / 10), grid((y, x) => 300 - Math.abs(y) / 2 + x / 40)];
  expect(values).toEqual({ lat, lon, height, temperature });
});

test('an external32 file passes between MPICH and us, both ways', async () => {
  await outputOf('mpicc.mpich', '-o', 'peer', join(root, 'test/interop/files-peer.c'));
  const mpich = (...args) => outputOf('mpiexec.mpich', '-hosts', '127.0.0.1', '-n', '2', './peer', ...args);
  const tsmpi = (writing, name) =>
    job(new URL('files-external32.ts', import.meta.url), { ranks: 3, data: { writing, path: join(folder, name) } });
  await mpich('write', 'theirs');
  await tsmpi(false, 'theirs');
  await tsmpi(true, 'ours');
  await mpich('read', 'ours');
  expect(readFileSync(join(folder, 'ours'))).toEqual(readFileSync(join(folder, 'theirs')));
});
