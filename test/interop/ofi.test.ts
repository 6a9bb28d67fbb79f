// Needs libfabric-dev and a C compiler. Everything stays on loopback.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describeConformance } from '../conformance/describe.js';
import { LOOPBACK } from '../fabrics/sockets.js';
import { folderWith } from '../launcher/support.js';
import { newGate } from '../support/protocol.js';
import { describeRanks, job } from '../support/ranks.js';
import { FI, LAYOUT } from '../../plugins/fabrics/ofi/layout.js';

const SCENES = new URL('../fabrics/scenes.ts', import.meta.url);
const OPTIONS = { ranks: 2, nodes: 2, fabric: 'ofi' };

for (const provider of ['tcp', 'shm']) {
  const settings = { 'ofi.provider': provider };
  for (const device of ['gni', 'portals3', 'portals4']) {
    await describeConformance(`${device} on ofi with ${provider}`, { device, fabric: 'ofi', nodes: 3, settings });
  }

  describe(`ofi with ${provider}`, () => {
    const play = (data) => job(SCENES, { ...OPTIONS, settings, data });

    test('listens on loopback only, and connects on first use', async () => {
      expect((await play('sockets'))[0]).toEqual({ early: 0, hosts: [LOOPBACK.ipv4] });
    });

    test('delivers all before it closes, and takes no parting for a death', async () => {
      expect((await play('parting'))[1]).toBe(0);
    });
  });
}

await describeConformance('smp and gni on ofi at once', { fabric: 'ofi', nodes: 2 });

await describeRanks("ofi's send slots", new URL('../devices/absent-peers.ranks.ts', import.meta.url), {
  ranks: 6,
  nodes: 6,
  // It sends long messages at once, and these are more than the kernel takes.
  device: 'portals4',
  fabric: 'ofi',
  settings: { 'core.asyncProgress': 'off' },
  data: { gate: newGate(), traded: newGate(), longest: 1_000_000 },
});

test('a lost peer ends the job, and is named', async () => {
  await expect(job(SCENES, { ...OPTIONS, data: 'cut' })).rejects.toThrow(/Lost rank [01] at 127.0.0.1/);
});

test("a stranger's messages are dropped, and the job goes on", async () => {
  expect(await job(new URL('./ofi-stranger.ts', import.meta.url), OPTIONS)).toEqual([
    [0, 1],
    [0, 1],
  ]);
});

test('a missing library says what to install', async () => {
  const settings = { 'ofi.library': 'libfabric-absent.so' };
  await expect(job(SCENES, { ...OPTIONS, settings })).rejects.toThrow(/did not load.*apt install libfabric1/);
});

test('an unknown provider or domain is refused', async () => {
  await expect(job(SCENES, { ...OPTIONS, settings: { 'ofi.provider': 'pigeon' } })).rejects.toThrow(
    /"pigeon".*fi_info/,
  );
  await expect(job(SCENES, { ...OPTIONS, settings: { 'ofi.domain': 'loft' } })).rejects.toThrow(
    /"loft".*offers .* on lo/,
  );
});

test('it needs nothing of the plugin named tcp', async () => {
  const folder = folderWith({
    'other.mjs': `import { tcp } from 'tsmpi';
      export default { ...tcp(), create: () => ({ priority: () => 1, open: () => ({}) }) };`,
  });
  const options = { ...OPTIONS, plugins: [join(folder, 'other.mjs')], data: 'sockets' };
  await expect(job(SCENES, options)).resolves.toHaveLength(2);
});

test("the layouts and constants are those of libfabric's headers", () => {
  const facts = [
    ...Object.entries(LAYOUT).flatMap(([name, members]) =>
      Object.entries(members).map(([member, bytes]) => [
        member === 'sizeof' ? `sizeof(struct ${name})` : `offsetof(struct ${name}, ${member})`,
        bytes,
      ]),
    ),
    ...Object.entries(FI).map(([name, value]) => [`FI_${name}`, value]),
  ];
  const source = [
    ...['stdio', 'rdma/fi_cm', 'rdma/fi_domain', 'rdma/fi_endpoint', 'rdma/fi_errno'].map((h) => `#include <${h}.h>`),
    'int main(void) {',
    ...facts.map(([fact]) => `printf("${fact} %llu\\n", (unsigned long long) ${fact});`),
    '}',
  ];
  const cwd = folderWith({ 'layout.c': source.join('\n') });
  execFileSync('cc', ['-o', 'layout', 'layout.c'], { cwd });
  const printed = execFileSync(join(cwd, 'layout'), { encoding: 'utf8' });
  expect(printed.trim().split('\n')).toEqual(facts.map((fact) => fact.join(' ')));
});
