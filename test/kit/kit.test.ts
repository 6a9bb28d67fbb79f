import { collectiveAlgorithms } from 'tsmpi';
import { algorithmSuite, deviceSuite, driverSuite, fabricSuite, rankTests, stackSuite } from 'tsmpi/testing';
import { describeTests } from '../support/ranks.js';
import { forgetful, selfish } from './broken.js';
import reading from './data.ranks.js';
import hanging from './hang.ranks.js';
import cases from './runner.ranks.js';

const here = (name) => new URL(name, import.meta.url);
const plugins = [here('broken.ts')];

const failureOf = ({ run }) => run().catch((error) => error.message);
const failuresOf = (tests) => Promise.all(tests.map(failureOf));

async function firstFailure(tests) {
  for (const test of tests) {
    const failure = await failureOf(test);
    if (failure) return failure;
  }
}

describe('a suite catches', () => {
  test('a device that reorders messages', async () => {
    expect(await firstFailure(deviceSuite('reordering', { plugins }))).toMatch(
      /^In "messages from one rank keep their order/,
    );
  });

  test('a fabric that corrupts long frames', async () => {
    expect(await firstFailure(fabricSuite('corrupting', { plugins, nodes: 1 }))).toMatch(/every size.*bytes differ/s);
  });

  test('a driver that drops a tail', async () => {
    expect(await firstFailure(driverSuite('tailless', { plugins }))).toMatch(
      /^In "writes of every size.*size of the file/s,
    );
  });

  test('an algorithm that is wrong on 5 ranks, and not on its neighbours', async () => {
    const tests = algorithmSuite(forgetful);
    const failures = await failuresOf(tests.slice(0, 7));
    expect(tests).toHaveLength(33);
    expect(tests.filter((_, i) => failures[i]).map(({ name }) => name)).toEqual(['gives the serial answer on 5 ranks']);
  });

  test('a wrong algorithm in shared memory', async () => {
    expect(await firstFailure(algorithmSuite(selfish, { plugins }))).toMatch(/on 2 ranks.*buffer \d has/s);
  });
});

describe('the runner', () => {
  test('blames the case that failed, and runs the rest', async () => {
    const failures = await failuresOf(rankTests(here('runner.ranks.ts'), cases, { ranks: 2, data: 'given' }));
    expect(failures).toEqual([undefined, expect.stringMatching(/^In "fails on rank 1".*not rank 0/s), undefined]);
  });

  test('passes on shared words to processes, and data with a cycle to threads', async () => {
    const words = new Int32Array(new SharedArrayBuffer(4)).fill(7);
    const cyclic = { words };
    cyclic.self = cyclic;
    const jobs = [{ data: { words }, processes: true }, { data: cyclic }];
    const tests = jobs.flatMap((job) => rankTests(here('data.ranks.ts'), reading, { ranks: 1, ...job }));
    expect(await failuresOf(tests)).toEqual([undefined, undefined]);
  });

  test('stops a job that hangs', async () => {
    const failures = await failuresOf(rankTests(here('hang.ranks.ts'), hanging, { ranks: 1, timeout: 300 }));
    expect(failures).toEqual(Array(2).fill(expect.stringMatching(/hung for 300 ms/)));
  });

  test('fails every test of a plugin that is not there', async () => {
    for (const failure of await failuresOf(deviceSuite('absent')))
      expect(failure).toMatch(/^Before.*no device "absent"/s);
  });

  test('refuses what would test nothing', () => {
    expect(() => deviceSuite(undefined)).toThrow(/Give its name/);
    expect(() => stackSuite({ ranks: 2 })).toThrow(/at least 3/);
    expect(() => algorithmSuite({ kind: 'tool' })).toThrow(/no collective algorithm/);
    expect(() => rankTests('cases.ts', {})).toThrow(/rankSuite/);
  });
});

for (const name of ['allreduce.slices', 'barrier.counter']) {
  describeTests(
    `conformance of ${name}`,
    algorithmSuite(collectiveAlgorithms().find((plugin) => plugin.name === name)),
  );
}
