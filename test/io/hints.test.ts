import { join } from 'node:path';
import { folderWith, run } from '../launcher/support.js';
import { describeRanks } from '../support/ranks.js';

const FILE =
  '# Tuned for café\ncb_buffer_size 1k\n\n  ind_rd_buffer_size\t2048  # enough\nread_density=0.5\ncb_buffer_size 9';
const RULES = [
  '*.chk:cb_buffer_size=4k:cb_config_list=#nowhere:1,*:*#',
  '*-[0-9]?:cb_buffer_size=11',
  ' *-?[!a-z] : cb_buffer_size = 12',
  '*\\,\\*:cb_buffer_size=13',
  '*.chk:cb_buffer_size=14,',
].join(',');

await describeRanks('hints', new URL('hints.ranks.ts', import.meta.url), {
  ranks: 4,
  nodes: 2,
  settings: { 'mpiio.hintsFile': join(folderWith({ hints: FILE }), 'hints'), 'mpiio.hints': RULES },
});

/** Opens a file once for each argument, which names the file to copy to the hints file first, or is a dash. */
const PROGRAM = `import { init, MpiFile } from 'tsmpi'; import { copyFileSync } from 'node:fs';
  const { world } = await init();
  for (const name of process.argv.slice(2)) {
    if (world.rank === 0 && name !== '-') copyFileSync(name, 'hints');
    let outcome;
    try {
      const file = MpiFile.open(world, 'out.dat', { access: 'write', create: true });
      outcome = file.getInfo();
      file.close();
    } catch (error) { outcome = error.message; }
    const outcomes = world.gatherValue(outcome);
    if (world.rank === 0) console.log(JSON.stringify(outcomes.at(-1)));
  }`;

async function opens(env, files = {}, names = ['-'], ranks = 1) {
  const { code, stdout, stderr } = await run(
    `-n ${ranks} p.js ${names.join(' ')}`,
    { ...files, 'p.js': PROGRAM, 'package.json': '{"type":"module"}' },
    { env },
  );
  expect(code).toBe(0);
  return { outcomes: stdout.trim().split('\n').map(JSON.parse), stderr };
}

test('the variables of ROMIO and Cray are read, and a file from Windows', async () => {
  const env = {
    ROMIO_HINTS: 'hints',
    ROMIO_FSTYPE_FORCE: 'lustre:',
    MPICH_MPIIO_HINTS: 'out.*:striping_factor=3:cb_bufer_size=1',
    MPICH_MPIIO_CB_ALIGN: '1',
    MPICH_MPIIO_HINTS_DISPLAY: '1',
  };
  const hints = Buffer.from(`\ufeff${FILE.replaceAll('\n', '\r\n')}\r\n`, 'utf16le');
  const { outcomes, stderr } = await opens(env, { hints }, ['-'], 2);
  const expected = { romio_filesystem_type: 'lustre', striping_factor: '3', tsmpi_lustre_alignment: '1' };
  expect(outcomes[0]).toMatchObject({ ...expected, cb_buffer_size: '1024', ind_rd_buffer_size: '2048' });
  expect(stderr).toMatch(/cb_bufer_size in .*MPICH_MPIIO_HINTS has no effect here. Did you mean "cb_buffer_size"/);
  const shown = [...stderr.matchAll(/^tsmpi: {3}(\S+) = (.*)$/gm)].map((match) => match.slice(1));
  expect(shown).toEqual(Object.entries(outcomes[0]).sort());
});

test('a fault in the hints file is named on every rank', async () => {
  const files = { bare: '# one\ncb_nodes\n', colon: 'cb_nodes: 4', value: '\r\rcb_buffer_size lots\r' };
  const { outcomes } = await opens({ ROMIO_HINTS: 'hints' }, files, ['-', ...Object.keys(files)], 2);
  expect(outcomes).toEqual([
    expect.stringMatching(/hints file hints cannot be read/),
    expect.stringMatching(/Line 2 of the hints file hints is "cb_nodes"/),
    expect.stringMatching(/Line 1 of the hints file hints is "cb_nodes: 4"/),
    expect.stringMatching(/cb_buffer_size on line 3 of hints is "lots". Give a size/),
  ]);
});

test.each([
  [{ MPICH_MPIIO_HINTS: 'cb_nodes=2' }, /"cb_nodes=2" stands where a file pattern/],
  [{ MPICH_MPIIO_HINTS: '*:cb_config_list=*:2' }, /"2" stands where key=value should.*# around a value/],
  [{ ROMIO_FSTYPE_FORCE: 'zfs:' }, /no driver for "zfs:".*ROMIO_FSTYPE_FORCE/],
])('%j is refused', async (env, message) => {
  expect((await opens(env)).outcomes[0]).toMatch(message);
});
