// More ways to fail and to leave things behind, on more stacks, are in test/matrix/pool.test.ts.
import { getEventListeners } from 'node:events';
import fc from 'fast-check';
import { createPool, launch, transfer } from 'tsmpi';
import { failureOf, program, scratchFile, usePool } from './pool-support.js';

const use = usePool({ ranks: 2, maxPending: 20 });
const { run, probe } = use;
const sharedWord = () => new Int32Array(new SharedArrayBuffer(4));

describe('the queue', () => {
  test('runs jobs in order on the same ranks, with their data as of the call', async () => {
    const data = Int32Array.of(0);
    const jobs = [1, 2, 3].flatMap((value) => [run('count'), run('echo', data.fill(value)), run('sum', value)]);
    expect(use.pool.pending).toBe(9);
    const results = (await Promise.all(jobs)).map(([, second]) => second[0] ?? second);
    expect(results).toEqual([1, 1, 3, 2, 2, 6, 3, 3, 9]);
    expect(use.pool.pending).toBe(0);
  });

  test('refuses a job beyond its limit, and drops waiting ones whose signal aborts', async () => {
    const [before] = await run('count');
    const controller = new AbortController();
    const { signal } = controller;
    const first = run('count');
    const dropped = Array.from({ length: 19 }, () => failureOf(run('count', 0, { signal })));
    const refused = failureOf(run('count'));
    expect(getEventListeners(signal, 'abort')).toHaveLength(1);
    controller.abort('enough');
    expect(getEventListeners(signal, 'abort')).toHaveLength(0);
    expect(await refused).toMatchObject({ code: 'MPI_ERR_NO_SPACE' });
    expect(await failureOf(run('count', 0, { signal }))).toMatchObject({ cause: 'enough' });
    expect(await Promise.all(dropped)).toMatchObject(Array(19).fill({ code: 'MPI_ERR_PROC_ABORTED', cause: 'enough' }));
    expect([(await first)[0], (await run('count'))[0]]).toEqual([before + 1, before + 2]);
  });

  test.each([
    [{ data: () => 1 }, /structuredClone/],
    [{ data: undefined, dataPerRank: [1] }, /has 1 items.*array of 2/],
    [{ dataPerRank: [1, 2] }, /both data and dataPerRank/],
    [{ ranks: 2 }, /no option "ranks"/],
    [{ program: 'absent.ts' }, /no program file/],
    [{ signal: 1 }, /signal is 1/],
  ])('refuses %p, and keeps its ranks', async (options, message) => {
    const before = await run('identity');
    expect((await failureOf(run('echo', 1, options))).message).toMatch(message);
    expect(await run('identity')).toEqual(before);
  });
});

describe('arrays', () => {
  test('shared memory stays shared, there and back', async () => {
    const shared = sharedWord();
    const [back] = await run('increment', shared);
    back[0] += 10;
    expect(shared[0]).toBe(12);
  });

  test('each rank gets its own data, and marked arrays leave the caller', async () => {
    const blocks = [transfer(Int32Array.of(1, 2)), Int32Array.of(3)];
    const results = use.pool.launch({ program, dataPerRank: blocks.map((block) => ['echo', block]) });
    expect(blocks.map(({ length }) => length)).toEqual([0, 1]);
    expect((await results).map((block) => [...block])).toEqual([[1, 2], [3]]);
    expect((await run('echo', transfer(Int32Array.of(4)))).map(([first]) => first)).toEqual([4, 4]);
    expect(() => transfer([1])).toThrow(/typed array/);
  });

  test('a marked result leaves its rank, and one that is not stays for the next job', async () => {
    expect((await run('give')).map((array) => array[999])).toEqual([2, 2]);
    expect(await run('keptLength')).toEqual([0, 0]);
    await run('table');
    expect([...(await run('table'))[0]]).toEqual([1, 2, 3]);
  });

  test('launch moves a result without being asked', async () => {
    const length = sharedWord().fill(-1);
    const [array] = await launch({ ranks: 1, program, dataPerRank: [['givenAway', length]] });
    expect([length[0], ...array]).toEqual([0, 3, 3, 3, 3]);
  });

  test('a small view does not take its buffer along', async () => {
    const huge = new Float64Array(2 ** 20);
    const views = [huge.subarray(0, 2), transfer(huge.subarray(-3)), Buffer.from('abc')];
    expect((await run('sizes', views))[0]).toEqual([16, 24, 3]);
    expect(huge).toHaveLength(2 ** 20);
    const [part] = await run('partOfHuge');
    expect([part.buffer.byteLength, ...part]).toEqual([16, 5, 5]);
  });

  test('views keep their class, their bytes, their overlaps and their place in the value', async () => {
    const view = fc.tuple(fc.constantFrom(Uint8Array, Int16Array, Float64Array, DataView), fc.nat(20), fc.nat(10));
    const bytesOf = (each) => new Uint8Array(each.buffer, each.byteOffset, each.byteLength);
    const describeViews = (views) =>
      views.map((each) => {
        bytesOf(each).forEach((byte, at, bytes) => (bytes[at] = byte + 1));
        return [each[Symbol.toStringTag], ...bytesOf(each)];
      });
    const property = fc.asyncProperty(fc.array(view, { minLength: 1, maxLength: 6 }), async (shapes) => {
      const { buffer } = Uint8Array.from({ length: 256 }, (_, at) => at);
      const views = shapes.map(([Class, at, length]) => new Class(buffer, at * (Class.BYTES_PER_ELEMENT ?? 1), length));
      const value = { views, map: new Map([[views[0], new Set(views)]]), ['__proto__']: new Date(5) };
      const [back] = await run('echo', Object.assign(value, { cycle: value }));
      expect(back.cycle).toBe(back);
      expect(Object.entries(back)[2][1].getTime()).toBe(5);
      expect(back.map.get(back.views[0]).has(back.views.at(-1))).toBe(true);
      expect(describeViews(back.views)).toEqual(describeViews(views));
    });
    await fc.assert(property, { seed: 9 });
  });
});

describe('after a job', () => {
  test.each(['window', 'attributes', 'finalize', 'closedFile'])('the same ranks serve on: %s', async (name) => {
    const before = await probe();
    await run(name, scratchFile());
    expect(await probe()).toEqual(before);
  });

  test('its subscriptions end, its handlers on self run, and its world refuses calls', async () => {
    await run('subscription');
    await run('attributes');
    await run('keep');
    const [before] = await run('seen');
    await probe();
    expect(before.deleted).toBeGreaterThan(0);
    expect((await run('seen'))[0]).toEqual(before);
    expect(await run('useKept')).toEqual(['MPI_ERR_COMM', 'MPI_ERR_COMM']);
  });

  test('that leaves a message, the next gets new ranks', async () => {
    const before = await probe();
    const [, after] = await Promise.all([run('message'), probe()]);
    expect(after).not.toEqual(before);
  });

  test('that is aborted as it computes, the next succeeds', async () => {
    const [flag, controller] = [sharedWord(), new AbortController()];
    const both = Promise.all([failureOf(run('spins', flag, { signal: controller.signal })), probe()]);
    while (flag[0] === 0) await new Promise((resolve) => setTimeout(resolve, 5));
    controller.abort('enough');
    expect((await both)[0]).toMatchObject({ code: 'MPI_ERR_PROC_ABORTED', cause: 'enough' });
  });
});

test.each([
  [{ check: true }, /cannot check/],
  [{ trace: 'trace.json' }, /cannot trace/],
  [{ maxPending: 0 }, /maxPending is 0/],
  [{ rank: 2 }, /Did you mean "ranks"/],
  [null, /options of createPool are null/],
])('createPool refuses %p', async (options, message) => {
  expect((await failureOf(createPool(options))).message).toMatch(message);
});

test('closing waits for the pending jobs, and refuses more', async () => {
  const results = [];
  for (const value of [1, 2]) void run('sum', value).then(([sum]) => results.push(sum));
  const closing = use.pool.close();
  expect((await failureOf(run('sum', 3))).message).toMatch(/closed/);
  await closing;
  expect(results).toEqual([3, 6]);
});
