import { JOIN, run, SLEEP_FOR_EVER, startRun } from './support.js';

// Rank 0 waits in a receive and rank 2 computes, both for ever, so the job ends only if the launcher ends it.
const failing = (action) => `${JOIN} world.barrier();
  if (rank === 0) world.recv(new Int32Array(1), 1);
  if (rank === 2) for (;;);
  console.log('last words'); ${action}`;

test.each([
  ['a throw', `throw new RangeError('bad')`, 1, /rank 1 failed.*\nRangeError: bad\n.*p\.ts:4/],
  ['a throw in a callback', `setTimeout(() => { throw 'text'; })`, 1, /rank 1 failed.*\n'text'/],
  ['a rejection', `Promise.reject(new Error('bad'))`, 1, /rank 1 failed.*\nError: bad/],
  ['an abort', `try { mpi.abort(7); } finally { console.log('went on'); }`, 7, /rank 1 aborted the job with code 7/],
  ['an abort with a code that a shell reads as 0', 'mpi.abort(256)', 1, /rank 1 aborted/],
  ['an exit', 'process.exit(3)', 3, /rank 1 exited with code 3/],
  ['an exit code', 'process.exitCode = 4', 4, /rank 1 exited with code 4/],
  ['an await that nothing settles', 'await new Promise(() => {})', 13, /rank 1 .*nothing can settle/],
])('%s on one rank ends the job', async (_, action, expected, message) => {
  const { code, stdout, stderr } = await run('-n 3 p.ts', { 'p.ts': failing(action) });
  expect([code, stdout]).toEqual([expected, 'last words\n']);
  expect(stderr).toMatch(message);
});

test.each([
  ['roots that only send', 'world.dup().bcast(one, rank)'],
  ['calls whose messages happen to fit', 'world[rank === 1 ? "scan" : "exscan"](one, one)'],
])('%s, which no rank can notice, fail the job at its end', async (_, call) => {
  const { code, stderr } = await run('-n 2 p.ts', { 'p.ts': `${JOIN} const one = new Int32Array(1); ${call};` });
  expect([code, stderr]).toEqual([1, expect.stringMatching(/MPI_ERR_NOT_SAME in finalize.*--check/)]);
});

test('an exception that the program handles ends nothing', async () => {
  const program = `${JOIN} process.on('uncaughtException', () => console.log('handled')); throw new Error('bad');`;
  expect(await run('-n 2 p.ts', { 'p.ts': program })).toMatchObject({ code: 0, stdout: 'handled\nhandled\n' });
});

test('an error of all ranks is printed once', async () => {
  const { code, stderr } = await run('-n 3 --set smp.eagerLimt=1 p.ts', { 'p.ts': JOIN });
  expect([code, stderr.match(/eagerLimt/g)?.length]).toEqual([1, 1]);
  expect(stderr).toContain('smp.eagerLimit');
});

test('a rank that skips init, where another waits, is named', async () => {
  const program = `import { init } from 'tsmpi'; import { mkdirSync } from 'node:fs';
    try { mkdirSync('first'); } catch { await new Promise((go) => setTimeout(go, 200)); await init(); }`;
  const { code, stderr } = await run('-n 2 p.ts', { 'p.ts': program });
  expect(code).toBe(1);
  expect(stderr).toMatch(/rank [01] ended without calling init/);
});

test('a rank that is stuck in a system call does not keep a failed job alive', async () => {
  const program = `${JOIN} import { readSync } from 'node:fs';
    world.barrier();
    if (rank === 0) readSync(0, Buffer.alloc(1));
    throw new Error('bad');`;
  const { code, stderr } = await startRun('-n 2 p.ts', { 'p.ts': program }).ended;
  expect(code).not.toBe(0);
  expect(stderr).toMatch(/rank 1 failed.*\nError: bad/);
});

const onLinux = process.platform === 'linux' ? test : test.skip;

onLinux('a rank that is only slow to stop does not change the exit code', async () => {
  const program = `${JOIN} import { pbkdf2Sync } from 'node:crypto';
    const hash = (rounds) => pbkdf2Sync('', '', rounds, 32, 'sha256');
    const start = performance.now();
    hash(200_000);
    const roundsPerSecond = Math.ceil(2e8 / (performance.now() - start));
    world.barrier();
    if (rank === 0) hash(2 * roundsPerSecond);
    else mpi.abort(7);`;
  expect(await run('-n 2 p.ts', { 'p.ts': program })).toMatchObject({ code: 7 });
});

test('the job does not wait for a child that a rank detached', async () => {
  const program = `import { spawn } from 'node:child_process';
    const child = spawn(process.execPath, ['-e', '${SLEEP_FOR_EVER}'], { detached: true, stdio: 'ignore' });
    child.unref();
    console.log(child.pid);`;
  const { code, stdout } = await run('-n 1 p.mjs', { 'p.mjs': program });
  expect(stdout).toMatch(/^[1-9]\d*\n$/);
  expect([process.kill(Number(stdout), 'SIGKILL'), code]).toEqual([true, 0]);
});
