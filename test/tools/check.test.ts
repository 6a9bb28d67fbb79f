import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { folderWith, JOIN, root, run } from '../launcher/support.js';
import { job } from '../support/ranks.js';

const TIMEOUT = 90_000;
const here = (name) => join(root, 'test/tools', name);
const jsonIn = (folder, name) => JSON.parse(readFileSync(join(folder, name), 'utf8'));
const RUN_CASES = `import ${JSON.stringify(here('check.ranks.ts'))};`;

/** The findings that the comments of the cases ask for, as `file:line severity check`. */
const marked = ['check-messages.ts', 'check-storage.ts'].flatMap((file) =>
  readFileSync(here(file), 'utf8')
    .split('\n')
    .flatMap((text, index) => {
      const marks = /; \/\/ ((?:error|warning) .*)/.exec(text)?.[1].split(', ') ?? [];
      return marks.map((mark) => `${file}:${index + 1} ${mark}`);
    }),
);

describe('programs that are wrong', () => {
  let ended, report, streamed;
  const labelsOf = ({ places, severity, check }) =>
    places.map(({ line }) => `${basename(line).replace(/:\d+$/, '')} ${severity} ${check}`);

  beforeAll(async () => {
    const folder = folderWith({ 'cases.ts': RUN_CASES });
    ended = await run('-n 3 --check --set check.keepGoing=true --set check.file=found.json cases.ts wrong', folder);
    [report, streamed] = [jsonIn(folder, 'found.json'), jsonIn(folder, 'streamed.json')];
  }, TIMEOUT);

  test.each(marked)('%s', (mark) => expect(report.findings.flatMap(labelsOf)).toContain(mark));

  test('nothing else is flagged', () => {
    expect(report.findings.filter((finding) => !labelsOf(finding).some((label) => marked.includes(label)))).toEqual([]);
  });

  test('the job fails, and the text, the file and the stream agree', () => {
    expect(ended.code).toBe(1);
    expect(report).toEqual({ version: 1, findings: streamed });
    for (const text of report.findings.flatMap(({ problem, remedy }) => [problem, remedy]))
      expect(ended.stderr).toContain(text);
  });
});

test.each(['--check', '--check --nodes 2 --fabric tcp'])(
  'their twins pass with %s',
  async (flags) => {
    expect(await run(`-n 3 ${flags} cases.ts`, { 'cases.ts': RUN_CASES })).toMatchObject({ code: 0, stderr: '' });
  },
  TIMEOUT,
);

test(
  'the conformance suite is clean',
  async () => {
    const data = { flag: new Int32Array(new SharedArrayBuffer(4)) };
    expect(await job(here('check-conformance.ranks.ts'), { ranks: 3, check: true, data })).toEqual([[], [], []]);
  },
  TIMEOUT,
);

test.each(['heat', 'hash-table', 'stencil', 'work-queue', 'nas/cg', 'nas/is'])(
  'the example %s is clean',
  async (name) =>
    expect(await run(`-n 2 --check ${name}.ts`, join(root, 'examples'))).toMatchObject({ code: 0, stderr: '' }),
  TIMEOUT,
);

test(
  'an error ends a job that would run for ever, and the variable turns the checker on',
  async () => {
    const program = `${JOIN}
      const got = new Float32Array(1);
      if (rank === 0) world.send(Int32Array.of(1), 1);
      else world.recv(got, 0);
      if (rank === 1 && got[0] !== 1) for (;;) world.iprobe();`;
    const { code, stderr } = await run('-n 2 p.ts', { 'p.ts': program }, { env: { TSMPI_CHECK_ENABLED: '1' } });
    expect(code).toBe(1);
    expect(stderr).toMatch(
      /type-mismatch.*INT32.*FLOAT32.*\n +rank 1: recv at p\.ts:4:\d+\n +rank 0: send at p\.ts:3:\d+\n +Use/,
    );
  },
  TIMEOUT,
);

test(
  'a warning does not fail the job',
  async () => {
    const program = `${JOIN} world.sendValue(1, 0); world.recvValue();`;
    const { code, stderr } = await run('-n 1 --check p.ts', { 'p.ts': program });
    expect([code, stderr]).toEqual([0, expect.stringContaining('warning [needs-buffering]')]);
  },
  TIMEOUT,
);

test(
  'a message is flagged exactly if its elements are no prefix of those of its receive',
  async () => {
    const elements = fc.array(fc.constantFrom('INT32', 'INT32', 'INT32', 'FLOAT32'), { minLength: 1, maxLength: 4 });
    const side = (count) => fc.record({ elements, count });
    const pairs = fc.sample(fc.tuple(side(fc.integer({ min: 0, max: 4 })), side(fc.constant(16))), {
      seed: 14,
      numRuns: 200,
    });
    const spelt = ({ elements, count }) => `${elements.join()},`.repeat(count);
    const expected = pairs.flatMap(([sent, taken], index) => (spelt(taken).startsWith(spelt(sent)) ? [] : [index]));
    const folder = folderWith({
      'p.ts': `${JOIN} import exchange from ${JSON.stringify(here('check-signatures.ranks.ts'))};
      exchange(mpi, ${JSON.stringify(pairs)});`,
    });
    await run('-n 1 --check --set check.keepGoing=true --set check.file=found.json p.ts', folder);
    const flagged = jsonIn(folder, 'found.json').findings.map(({ places }) =>
      Number(/pair-(\d+)/.exec(places[0].line)[1]),
    );
    expect(flagged).toEqual(expected);
    expect(expected.length).toBeGreaterThan(20);
    expect(expected.length).toBeLessThan(180);
  },
  TIMEOUT,
);
