import { cli, folderWith, start } from '../launcher/support.js';

const MACHINE = '{\r\n  "version": 1,\r\n  "latency": 100,\r\n  "bandwidth": 2\r\n}\r\n';

const cwd = folderWith({
  'plain.json': MACHINE,
  'wide.json': Buffer.from(`\uFEFF${MACHINE}`, 'utf16le'),
  'later.json': '{ "version": 2 }',
  'comma.json': '{\n"version": 1,\n}',
  'typo.json': '{ "version": 1, "latencyy": 1 }',
  'bare.mjs': `import { collectiveAlgorithms } from 'tsmpi'; export default collectiveAlgorithms();`,
  'mine.ts': `import { defineAlgorithm, type Team } from 'tsmpi';
    const bcast = (name: string, last: (team: Team) => number) => defineAlgorithm({
      operation: 'bcast', name, description: 'A chain',
      *run(team, { data }) {
        if (team.rank > 0) team.recv(data, team.rank - 1);
        yield;
        if (team.rank < last(team)) team.send(data, team.rank + 1);
      },
    });
    export default [bcast('chain', (team) => team.size - 1), bcast('cut', () => 1)];`,
});

const simulate = (args) => start(process.execPath, [cli, 'simulate', ...args.split(' ')], { cwd }).ended;

test("compares a third party's algorithms with the built-in ones, and fails if one is broken", async () => {
  const { code, stdout } = await simulate(
    'bcast -n 6 --bytes 0,1k --machine plain.json --stack bare.mjs --plugin mine.ts --check --algorithms binomial,chain,cut,scatterDoubling',
  );
  expect(stdout).toMatch(/^binomial +200\.0 \* +1736 \*\nchain +500\.0 +3060\ncut +FAILED +FAILED$/m);
  expect(stdout).toMatch(/^cut: bcast.cut deadlocks on 4 of 6 ranks/m);
  expect(stdout).toMatch(/^scatterDoubling: It needs a power of two/m);
  expect(code).toBe(1);
}, 60_000);

test('reads a machine in UTF-16, and lets flags change it', async () => {
  const args = 'bcast -n 2 --bytes 8 --algorithms binomial --json --machine wide.json --param overhead=1.5';
  const { code, stdout } = await simulate(args);
  const prediction = { algorithm: 'binomial', bytes: 8, microseconds: 107, messages: 1, bytesSent: 8 };
  expect([code, JSON.parse(stdout).predictions]).toEqual([0, [prediction]]);
}, 60_000);

test.each([
  ['bcast --machine later.json', /later.json cannot be used. Its version is 2/],
  ['bcast --machine typo.json', /typo.json cannot be used. A machine has no parameter "latencyy"/],
  ['bcast --machine comma.json', /comma.json cannot be parsed: .* line 3/],
  ['bcast --param latency=soon', /latency is "soon"/],
  ['bcast --algorithms binomal', /Did you mean "binomial"/],
  ['alltoallv -n 8 --receivers 3 --stride 4', /8 ranks do not hold 3 receivers/],
])(
  'refuses %s',
  async (args, message) => {
    const { code, stderr } = await simulate(args);
    expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
  },
  60_000,
);
