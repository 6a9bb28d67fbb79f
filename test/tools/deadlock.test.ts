import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, JOIN, run } from '../launcher/support.js';

const TIMEOUT = 90_000;
const OPENING = `${JOIN} import { waitAny, Win } from 'tsmpi'; const one: Int32Array = new Int32Array(1);`;

/** The report of a program whose lines are numbered from 2. The jobs mostly sleep, so the tests run side by side. */
async function reportOf(flags, lines, folder = folderWith({ 'p.ts': [OPENING, ...lines].join('\n') })) {
  const { code, stderr } = await run(`${flags} p.ts`, folder);
  expect([code, stderr]).toEqual([1, expect.stringContaining('Deadlock')]);
  return stderr.replace(/(p\.ts:\d+):\d+/g, '$1');
}

const it = (title, body) => test.concurrent(title, body, TIMEOUT);

const MIXED = [
  'if (rank === 0) world.send(one, 1, 6), world.recv(one, 1, 3);',
  'if (rank === 1) await world.irecv(one, 0, 4);',
  'if (rank === 2) waitAny([world.issend(one, 0, 9), world.ibarrier()]);',
];

it('blocked, awaiting and finished ranks are each described', async () => {
  expect((await reportOf('-n 4', MIXED)).split('\n').slice(1)).toEqual([
    '  Wait cycle: rank 0 -> rank 1 -> rank 0',
    '  rank 0: in recv at p.ts:2, waiting for a message from rank 1 with tag 3',
    '    not received: 4 bytes from rank 2 with tag 9',
    '  rank 1: in await at p.ts:3, waiting for a message from rank 0 with tag 4',
    '    nearly matched: 4 bytes from rank 0 with tag 6; only the tag differs',
    '  rank 2: in waitAny at p.ts:4, waiting for rank 0 to receive 4 bytes with tag 9, and ranks 0, 1, 3 to join ibarrier',
    '  rank 3: finished',
    'Make the receive and the message that nearly matched agree.',
    '',
  ]);
});

it('across processes it comes with --check, and joins the findings', async () => {
  const folder = folderWith({ 'p.ts': [OPENING, ...MIXED].join('\n') });
  const report = await reportOf('-n 3 --nodes 2 --fabric tcp --check --set check.file=found.json', MIXED, folder);
  expect(report).toContain(
    'rank 1: in await at p.ts:3, waiting for a message from rank 0 with tag 4 (irecv at p.ts:3)',
  );
  const { findings } = JSON.parse(readFileSync(join(folder, 'found.json'), 'utf8'));
  expect(findings).toMatchObject([
    { check: 'deadlock', severity: 'error', places: [{ rank: 0, call: 'recv' }, {}, {}] },
  ]);
});

it('long sends head to head, on a device that matches by itself', async () => {
  const report = await reportOf('-n 2 --device portals4', ['world.send(new Uint8Array(2 ** 24), 1 - rank);']);
  expect(report).toContain('rank 1: in send at p.ts:2, waiting for rank 0 to receive 16777216 bytes with tag 0');
});

it('a rank that exits while others wait for it', async () => {
  const report = await reportOf('-n 3', ['if (rank === 0) process.exit();', 'world.allreduce(one, one);']);
  expect(report).toContain(
    'rank 0: finished at p.ts:2\n  ranks 1, 2: in allreduce at p.ts:3, waiting for rank 0 to join allreduce',
  );
});

it('collectives that differ, and a probe on the wrong communicator', async () => {
  const report = await reportOf('-n 3', [
    "const other = world.dup(); other.name = 'halo'; if (rank === 0) other.send(one, 2);",
    'if (rank === 2) world.probe(0);',
    'rank === 0 ? other.barrier() : world.bcastValue(1, 0);',
  ]);
  expect(report).toContain('rank 0: in barrier at p.ts:4, waiting for ranks 1, 2 to join barrier on halo');
  expect(report).toContain('with tag 0 on halo; only the communicator differs');
});

it('window locks taken in opposite orders', async () => {
  const lines = [
    'const win = Win.allocate(world, Int32Array, 1); win.lock(rank); world.barrier();',
    'win.lock(1 - rank);',
  ];
  expect(await reportOf('-n 2', lines)).toContain('ranks 0, 1: in lock at p.ts:3\n');
});

// Each wait lasts longer than the detector needs, while both ranks also await a request.
const PATIENT = {
  computes: 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, LONG);',
  'awaits a timer': 'await new Promise((resolve) => setTimeout(resolve, LONG));',
  'awaits a timer that keeps nothing alive': 'await once(AbortSignal.timeout(LONG), "abort");',
  'awaits a message port': 'await once(new Worker(`setTimeout(() => {}, ${LONG})`, { eval: true }), "exit");',
  'awaits I/O': 'await once(spawn(process.execPath, ["-e", `setTimeout(() => {}, ${LONG})`]), "close");',
  'blocks on a generalized request': `const end = Date.now() + LONG;
    mpi.grequestStart({ poll: (request) => Date.now() > end && request.resolve() }).wait();`,
  'awaits Atomics.waitAsync': 'await Atomics.waitAsync(new Int32Array(new SharedArrayBuffer(4)), 0, 0, LONG).value;',
  'awaits a child that keeps nothing alive': `const child = spawn('sleep', [String(LONG / 1000)], { stdio: 'ignore' });
    child.unref(); await once(child, 'exit');`,
};

function patientProgram(waits) {
  return `${OPENING} import { once } from 'node:events'; import { Worker } from 'node:worker_threads';
    import { spawn } from 'node:child_process'; const LONG = 1800;
    let exits = 0; process.on('beforeExit', () => exits++);
    for (const [turn, wait] of [${waits.map((wait) => `async () => { ${wait} }`)}].entries()) {
      const reply = world.irecv(one, 1 - rank).then();
      if (rank === turn % 2) await wait();
      else await world.irecv(new Int32Array(1), 1 - rank, 1);
      world.send(new Int32Array(1), 1 - rank, 0);
      if (rank === turn % 2) world.bsend(new Int32Array(1), 1 - rank, 1);
      await reply;
    }
    if (exits > 0) throw new Error('beforeExit came early');`;
}

const names = Object.keys(PATIENT);
for (const [flags, some] of [
  ['-n 2', names.slice(0, 3)],
  ['-n 2', names.slice(3, 6)],
  ['-n 2', names.slice(6, 7)],
  ['-n 2', names.slice(7)],
  ['-n 2 --nodes 2 --fabric tcp --check', names.slice(0, 3)],
]) {
  it(`with ${flags} it spares a rank that ${some.join(', or ')}`, async () => {
    const program = patientProgram(some.map((name) => PATIENT[name]));
    expect(await run(`${flags} p.ts`, { 'p.ts': program })).toMatchObject({ code: 0, stderr: '' });
  });
}
