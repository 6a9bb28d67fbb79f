import { closeSync, existsSync, openSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { cli, folderWith, JOIN, linesOf, run, SLEEP_FOR_EVER, start, startRun } from './support.js';

test('output appears although the rank then blocks for ever, and Ctrl-C ends the job', async () => {
  const program = `console.log('one'); process.stdout.write('two\\n'); console.error('three'); console.log('four');
    ${SLEEP_FOR_EVER}`;
  const { child, printed, ended } = startRun('-n 1 p.ts', { 'p.ts': program }, { detached: true });
  await printed('four');
  child.kill('SIGINT');
  // The compiler's process shares stderr, so the job only counts as ended once that is gone too.
  expect(await ended).toEqual({ code: null, signal: 'SIGINT', stdout: 'one\ntwo\nfour\n', stderr: 'three\n' });
});

test('lines stay whole and labelled, however the ranks cut their writes', async () => {
  const line = fc.string({ unit: fc.constantFrom('a', ' ', 'é', '😀', '%', '\r'), maxLength: 40 });
  const script = fc.record({
    lines: fc.array(line, { minLength: 200, maxLength: 300 }),
    cuts: fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 5 }),
  });
  const scripts = fc.sample(script, { seed: 7, numRuns: 3 });
  const program = `${JOIN} const { lines, cuts } = ${JSON.stringify(scripts)}[rank];
    const bytes = Buffer.from(lines.join('\\n') + '\\n');
    for (let at = 0, i = 0; at < bytes.length; i++) {
      process.stdout.write(bytes.subarray(at, (at += cuts[i % cuts.length])));
      if (i < 20) world.barrier();
    }`;
  const lines = linesOf((await run('-n 3 --label p.ts', { 'p.ts': program })).stdout);
  expect(lines.length).toBe(scripts.flatMap((each) => each.lines).length);
  scripts.forEach((each, rank) => {
    expect(lines.filter((text) => text.startsWith(`[${rank}] `)).map((text) => text.slice(4))).toEqual(each.lines);
  });
});

test('ranks that print in turn appear in turn', async () => {
  const program = `${JOIN} for (let i = 0; i < 300; i++) { if (i % 3 === rank) console.log(i); world.barrier(); }`;
  const { stdout } = await run('-n 3 p.ts', { 'p.ts': program });
  expect(linesOf(stdout).map(Number)).toEqual([...Array(300).keys()]);
});

test('last lines without a newline are kept apart, and none is added at the end', async () => {
  const { stdout } = await run('-n 2 p.ts', { 'p.ts': `${JOIN} process.stdout.write('rank ' + rank);` });
  expect(stdout).toBe('rank 0\nrank 1');
});

test('a full pipe that both streams share slows the ranks, and loses and tears nothing', async () => {
  const program = `${JOIN} import { writeFileSync } from 'node:fs';
    console.log('started');
    for (let i = 0; i < 60; i++) (rank ? console.error : console.log)(String(rank).repeat(100_000));
    writeFileSync('done', '');
    process.exit(0);`;
  const cwd = folderWith({ 'p.ts': program });
  const args = ['-c', 'exec "$@" 2>&1', 'sh', process.execPath, cli, 'run', '-n', '2', 'p.ts'];
  const { child, printed, ended } = start('sh', args, { cwd });
  await printed('started');
  child.stdout.pause();
  await setTimeout(300);
  expect(existsSync(`${cwd}/done`)).toBe(false);
  child.stdout.resume();
  const { code, stdout } = await ended;
  const count = (wanted) => linesOf(stdout).filter((line) => line === wanted).length;
  expect([code, count('0'.repeat(100_000)), count('1'.repeat(100_000))]).toEqual([0, 60, 60]);
});

test('the job goes on when its reader has gone', async () => {
  const program = `for (let i = 0; i < 3000; i++) console.log('x'.repeat(1000)); console.error('finished');`;
  const { child, printed, ended } = startRun('-n 1 p.ts', { 'p.ts': program });
  await printed('x');
  child.stdout.destroy();
  expect(await ended).toMatchObject({ code: 0, stderr: 'finished\n' });
});

(existsSync('/dev/full') ? test : test.skip)('output that cannot be stored fails the job', async () => {
  const full = openSync('/dev/full', 'w');
  const { ended } = startRun('-n 1 p.mjs', { 'p.mjs': 'console.log(1)' }, { stdio: ['ignore', full, 'pipe'] });
  closeSync(full);
  expect(await ended).toMatchObject({ code: 1, stderr: expect.stringMatching(/^tsmpi: Could not write.*ENOSPC/) });
});
