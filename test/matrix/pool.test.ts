import { createPool, launch, transfer } from 'tsmpi';
import { application, failureOf, program, scratchFile, usePool } from '../launcher/pool-support.js';

const CLEARED = ['window', 'attributes', 'subscription', 'finalize', 'closedFile'];
const LEFT = ['message', 'longMessage', 'messageToSelf', 'messageOnFreed', 'claimed', 'receive', 'polled', 'openFile'];
const FAILURES = {
  throws: /Rank 1 threw SyntaxError/,
  rejects: /forgotten/,
  aborts: /Rank 1 aborted.*enough/,
  exits: /Rank 1 exited before its function returned/,
  setsExitCode: /code 4/,
  deadlocks: /deadlock/i,
  deadlocksAwaiting: /deadlock/i,
  neverSettles: /code 13/,
  disagrees: /disagree/,
  uncloneable: /result cannot leave/,
};
const OTHER_PROCESSES = [{ processes: true }, { nodes: 2, fabric: 'tcp' }];

describe.each([
  [{}, [...LEFT, 'timer'], Object.keys(FAILURES)],
  [{ nodes: 2 }, ['message'], []],
  [{ device: 'portals4' }, ['message', 'longMessage', 'receive'], []],
  [{ device: 't3d' }, ['message'], []],
  ...OTHER_PROCESSES.map((options) => [options, ['message'], ['throws', 'exits']]),
  [{ processes: true, settings: { 'deadlock.detect': 'on' } }, ['message'], ['deadlocks']],
])('with %j', (options, leftovers, failures) => {
  const { run, probe } = usePool({ ranks: 3, ...options });

  test.each(CLEARED)('the same ranks serve on after %s', async (name) => {
    const before = await probe();
    await run(name, scratchFile());
    expect(await probe()).toEqual(before);
  });

  test.each(leftovers)('a job may leave a %s, and the next gets new ranks', async (name) => {
    const before = await probe();
    const [, after] = await Promise.all([run(name, scratchFile()), probe()]);
    expect(after.filter((identity) => before.includes(identity))).toEqual([]);
  });

  for (const name of failures) {
    test(`a job that ${name} fails alone`, async () => {
      const [error] = await Promise.all([failureOf(run(name)), probe()]);
      expect(error.message).toMatch(FAILURES[name]);
    });
  }
});

describe.each([
  [{}, ['deepResult', 'deepError']],
  [{ processes: true }, ['deepResult', 'wasmResult', 'wasmError', 'blob']],
])('odd values with %j', (options, refused) => {
  const use = usePool({ ranks: 2, ...options });
  const echo = (...values) => use.pool.launch({ program, dataPerRank: values.map((value) => ['echo', value]) });

  test.each(refused)('a %s that cannot arrive fails its job alone', async (name) => {
    const [error] = await Promise.all([failureOf(use.run(name)), use.probe()]);
    expect(error).toMatchObject({ code: 'MPI_ERR_ARG', message: expect.stringMatching(/cannot (be read|leave)/) });
  });

  test("an array may go to one rank, and to another as an error's cause", async () => {
    const array = Float64Array.of(1, 2);
    const [first, second] = await echo(array, new Error('wrapped', { cause: array }));
    expect([...first, ...second.cause]).toEqual([1, 2, 1, 2]);
    await use.probe();
  });

  test('views that overlap still do, and hold no other bytes', async () => {
    const array = Float64Array.of(1, 2, 3, 4);
    const shared = new Int32Array(new SharedArrayBuffer(8)).fill(5);
    const given = transfer(Int32Array.of(6));
    const [[left, right], others] = await echo([array.subarray(0, 2), array.subarray(1, 3)], [shared, given]);
    left[1] = 9;
    expect([...right, right.buffer.byteLength]).toEqual([9, 3, 24]);
    expect([...others[0], ...others[1], given.length]).toEqual([5, 5, 6, 0]);
  });
});

test.each([
  ['rejects', /forgotten/],
  ['deepResult', /cannot be read/],
])('launch reports a job that %s as a pool does', async (name, message) => {
  expect((await failureOf(launch({ ranks: 2, program, data: [name] }))).message).toMatch(message);
});

describe('with two ranks', () => {
  const { run } = usePool({ ranks: 2 });

  test('unfreed communicators do not add up to the limit', async () => {
    const before = await run('identity');
    for (let job = 0; job < 3; job++) await run('communicators', 1500);
    expect(await run('identity')).toEqual(before);
  });
});

test.each([
  [{ device: 'smq' }, /smq.*smp/],
  [{ settings: { 'check.enabled': true } }, /neither check nor trace/],
])('createPool rejects if the ranks cannot start with %j', async (options, message) => {
  expect((await failureOf(createPool({ ranks: 2, ...options }))).message).toMatch(message);
});

describe.each([{}, ...OTHER_PROCESSES])('an application with %j', (options) => {
  test('gets the output before the result, and ends without closing its pool', async () => {
    const end = await application(`
      const pool = await createPool({ ranks: 2, ...${JSON.stringify(options)} });
      await pool.launch({ program, data: ['print', 'rank'] });
      console.log('.');`);
    expect(end).toMatchObject({ code: 0, stdout: 'rank 0\nrank 1.\n', stderr: '' });
  });
});

test('a leftover is told once, and an application ends while new ranks start', async () => {
  const { code, stderr } = await application(`
    const pool = await createPool({ ranks: 2 });
    for (let job = 0; job < 2; job++) await pool.launch({ program, data: ['message'] });`);
  expect(code).toBe(0);
  expect(stderr.match(/TSMPI_POOL.*a message that was not received/g)).toHaveLength(1);
});

test('idle ranks do not run, and are not taken for deadlocked', async () => {
  const { stdout, stderr } = await application(`
    const pool = await createPool({ ranks: 2 });
    const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
    const before = await pool.launch({ program, data: ['identity'] });
    await pause(1000);
    const start = process.cpuUsage();
    await pause(3000);
    const { user, system } = process.cpuUsage(start);
    console.log(JSON.stringify({ ms: (user + system) / 1000, before, after: await pool.launch({ program, data: ['identity'] }) }));`);
  expect(stderr).toBe('');
  const { ms, before, after } = JSON.parse(stdout);
  expect(after).toEqual(before);
  // CPU time, which load on the machine does not add to. V8 may use some to collect garbage.
  expect(ms).toBeLessThan(150);
});

/** Runs `step` to warm up and then `count` times more, and compares what the caller and each rank hold. */
async function expectNoGrowth(step, warmUp, count) {
  const text = `
    const { holdings } = await import(program);
    const pool = await createPool({ ranks: 2 });
    const { signal } = new AbortController();
    const after = async (count) => {
      for (let job = 0; job < count; job++) { ${step} }
      const ranks = await pool.launch({ program, data: ['holdings'] });
      return [await holdings(), ...ranks];
    };
    await after(0);
    console.log(JSON.stringify([await after(${warmUp}), await after(${count})]));`;
  const { code, stdout, stderr } = await application(text, { timeout: 280_000, env: { NODE_NO_WARNINGS: '1' } });
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  const [before, after] = JSON.parse(stdout);
  expect(after.map(({ handles }) => handles)).toEqual(before.map(({ handles }) => handles));
  const growth = after.flatMap(({ bytes }, thread) =>
    Object.keys(bytes).map((kind) => ({ thread, kind, bytes: bytes[kind] - before[thread].bytes[kind] })),
  );
  // Over 10,000 jobs, this is one small object for each, or a tenth of one of its arrays. The code that V8 compiles
  // and the ballast of a shared buffer come and go within that.
  expect(growth.filter(({ kind, bytes }) => bytes > (kind === 'heapUsed' ? 640_000 : 4_000_000))).toEqual([]);
}

test('10,000 jobs leak no memory and no handles', async () => {
  const step = `
    const data = { block: transfer(new Float64Array(512).fill(job)), shared: new Uint8Array(new SharedArrayBuffer(4096)) };
    const [, { total }] = await pool.launch({ program, data: ['busy', data], signal });
    if (total[511] !== 2 * job) throw new Error('wrong sum');`;
  await expectNoGrowth(step, 5000, 10_000);
}, 300_000);

test('nor does replacing the ranks', async () => {
  const step = `await pool.launch({ program, data: [job % 2 ? 'openFile' : 'rejects', ${JSON.stringify(scratchFile())}], signal })
    .catch((error) => { if (job % 2) throw error; });`;
  await expectNoGrowth(step, 4, 10);
}, 300_000);
