import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { suggestOrder } from '../../cli/report/rank-order.js';
import { readEvents } from '../../cli/report/read-events.js';
import { folderWith } from '../launcher/support.js';
import { callEvent, dataOf, HOSTILE, messageEvents, report, traceText, writeTrace } from './trace-support.js';

const upTo = (length) => Array.from({ length }, (_, index) => index);

function leaving(cells, order, perNode) {
  const nodeOf = (rank) => Math.floor(order.indexOf(rank) / perNode);
  return cells.reduce((sum, [from, to, bytes]) => sum + (nodeOf(from) === nodeOf(to) ? 0 : bytes), 0);
}

/** One byte to each of the six neighbours in a periodic cube, whose cells `owners` deals to the ranks. */
function stencil(edge, owners) {
  return owners.flatMap((owner, cell) =>
    [1, edge, edge * edge].flatMap((stride) => {
      const place = Math.floor(cell / stride) % edge;
      return [1, edge - 1].map((step) => [owner, owners[cell + (((place + step) % edge) - place) * stride], 1, 1]);
    }),
  );
}

const shuffles = (size) => fc.shuffledSubarray(upTo(size), { minLength: size });

async function read(text) {
  const file = join(folderWith({ t: text }), 't');
  const { reader, cut } = await readEvents(file, () => ({
    events: [],
    take(event) {
      this.events.push(event);
    },
  }));
  return { events: reader.events, cut };
}

test('the page holds the totals, and names stay inside its data', async () => {
  const folder = folderWith({});
  const io = (name, offset, bytes) => ({
    ph: 'i',
    cat: 'io',
    tid: 2,
    ts: 5,
    name,
    args: { path: HOSTILE, offset, bytes },
  });
  const events = [
    callEvent(0, 0, 10, 'recv', { source: HOSTILE, on: HOSTILE, waitedFor: 1, waited: 7 }),
    callEvent(0, 20, 5, 'recv', { source: 'p.ts:9', waitedFor: 1, waited: 1 }),
    callEvent(1, 0, 40, 'test', { repeats: 6, unfinished: true }),
    ...messageEvents(1, 0, 2 ** 40),
    ...messageEvents(1, 0, 1),
    { ph: 'i', cat: 'access', tid: 1, ts: 3, name: 'get', args: { peer: 1, bytes: 8, reads: true } },
    io('write', 0, 100),
    io('write', 2 ** 40 - 6, 6),
  ];
  writeTrace(folder, 2, events, { program: HOSTILE });
  expect(await report(folder, 't.json')).toMatchObject({ code: 0, stdout: 'Wrote t.html\n', stderr: '' });
  expect(readFileSync(join(folder, 't.html'), 'utf8')).not.toMatch(/<img|<!--|https?:/);
  const data = dataOf(folder);
  expect(data).toMatchObject({
    program: HOSTILE,
    duration: 40,
    busy: [15, 40],
    byCall: [
      { name: 'test', calls: 6, time: 40 },
      { name: 'recv', calls: 2, time: 15, longest: 10, waited: 8 },
    ],
    bySource: [{ name: '(no line)' }, { name: HOSTILE, time: 10 }, { name: 'p.ts:9', time: 5 }],
    traffic: { 'point-to-point': [[1, 0, 2 ** 40 + 1, 2]], collective: [], 'one-sided': [[1, 0, 8, 1]] },
    waits: [[0, 1, 8, 2]],
    stuck: [{ rank: 1, name: 'test' }],
    files: [{ path: HOSTILE, extent: 2 ** 40, rows: [{ rank: 1, operation: 'write', accesses: 2 }] }],
  });
  expect(data.files[0].rows[0].bins).toEqual([100, ...Array(254).fill(0), 6]);
});

test('a file that is cut anywhere gives its whole events', async () => {
  const events = upTo(3000).map((at) => callEvent(0, at, 1, `é${HOSTILE}`));
  const bytes = Buffer.from(traceText(1, events));
  expect(await read(JSON.stringify(JSON.parse(bytes.toString()), null, 2))).toEqual({ events, cut: false });
  const cutAt = async (length) => {
    const whole =
      bytes
        .subarray(0, length)
        .toString()
        .match(/"args":{}}/g)?.length ?? 0;
    const { events: found, cut } = await read(bytes.subarray(0, length));
    expect([found.length, found.at(-1), cut]).toEqual([whole, events[whole - 1], true]);
  };
  await fc.assert(fc.asyncProperty(fc.integer({ min: 200, max: bytes.length - 4 }), cutAt), { seed: 8, numRuns: 20 });
});

test.each([
  ['', /not a trace/],
  ['{"name":"tsmpi"}', /not a trace/],
  ['{"traceEvents":[{"ph":"X"}]}', /not a trace/],
  [traceText(0, []), /lists no ranks/],
  [traceText(1, [{}]).replace('{}', '{oops}'), /damaged/],
])('%j is refused', async (text, problem) => {
  await expect(read(text)).rejects.toThrow(problem);
});

test('the command refuses a newer version, and to overwrite the trace', async () => {
  const folder = folderWith({ 't.json': traceText(1, [], { version: 2 }) });
  const stderr = 'tsmpi: t.json has version 2, and this tsmpi reads up to 1. Upgrade tsmpi.\n';
  expect(await report(folder, 't.json')).toMatchObject({ code: 1, stderr });
  expect(await report(folder, 't.json', '-o', './t.json')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/overwrite/),
  });
});

test('the order for a shuffled 3-D stencil keeps half of its bytes on their node, which is the most possible', async () => {
  const folder = folderWith({});
  const cells = stencil(4, fc.sample(shuffles(64), { seed: 3, numRuns: 1 })[0]);
  writeFileSync(
    join(folder, 't.json'),
    traceText(
      64,
      cells.flatMap(([from, to]) => messageEvents(from, to, 1)),
    ),
  );
  const { stdout } = await report(folder, 't.json', '--ranks-per-node', '8');
  const order = readFileSync(join(folder, 'MPICH_RANK_ORDER'), 'utf8').split(',').map(Number);
  expect(order.toSorted((a, b) => a - b)).toEqual(upTo(64));
  expect(leaving(cells, upTo(64), 8)).toBeGreaterThan(300);
  expect(leaving(cells, order, 8)).toBe(192);
  expect(stdout).toContain(
    `${leaving(cells, upTo(64), 8)} B of 384 B leave their node. In the suggested order, 192 B do`,
  );
});

test('for 512 ranks the order comes within a tenth of cubes', () => {
  for (const owners of fc.sample(shuffles(512), { seed: 5, numRuns: 2 })) {
    const cells = stencil(8, owners);
    expect(leaving(cells, suggestOrder(cells, 512, 64).order, 64)).toBeLessThanOrEqual(1.1 * 8 * 6 * 16);
  }
});

test('any order lists each rank once, and is no worse than blocks', () => {
  const jobs = fc.integer({ min: 1, max: 24 }).chain((size) => {
    const rank = fc.nat(size - 1);
    return fc.tuple(
      fc.constant(size),
      fc.integer({ min: 1, max: 30 }),
      fc.array(fc.tuple(rank, rank, fc.nat(2 ** 30)), { maxLength: 60 }),
    );
  });
  const holds = ([size, perNode, cells]) => {
    const { order, before, after } = suggestOrder(cells, size, perNode);
    expect(order.toSorted((a, b) => a - b)).toEqual(upTo(size));
    expect([before, after]).toEqual([leaving(cells, upTo(size), perNode), leaving(cells, order, perNode)]);
    expect(after).toBeLessThanOrEqual(before);
  };
  fc.assert(fc.property(jobs, holds), { seed: 13, numRuns: 60 });
});
