// Traces that take too long for the main suite, or need MPICH's mpiexec.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, folderWith, JOIN, root, start } from '../launcher/support.js';
import { dataOf, expectWellFormed, loadTrace, report } from '../tools/trace-support.js';

const RUN = [cli, 'run', '--trace', 't.json'];

async function traced(command, args, files = {}) {
  const cwd = folderWith(files);
  return { cwd, ...(await start(command, args, { cwd, timeout: 240_000 }).ended) };
}

const mpiexec = (program) =>
  traced('mpiexec.mpich', ['-hosts', '127.0.0.1', '-n', '2', process.execPath, ...RUN, 'p.js'], { 'p.js': program });

const SIZES = [0, 8, 3000, 100_000, 2 ** 21, 1];
const EXCHANGE = `${JOIN} import { waitAll } from 'tsmpi';
  const buffers = () => ${JSON.stringify(SIZES)}.map((size) => new Uint8Array(size));
  const early = buffers().map((data) => world.irecv(data, 1 - rank, 1));
  const sends = [1, 2].flatMap((tag) => buffers().map((data) => world.isend(data, 1 - rank, tag)));
  world.barrier();
  for (const data of buffers()) world.recv(data, undefined, 2);
  waitAll([...early, ...sends]);`;

function expectExchange(folder) {
  const trace = loadTrace(folder);
  expectWellFormed(trace);
  const late = trace.messages.filter(({ name, tag, to }) => name === 'message' && tag === 2 && to === 0);
  expect(late.map(({ bytes }) => bytes)).toEqual(SIZES);
  expect(trace.messages.filter(({ name }) => name === 'message')).toHaveLength(4 * SIZES.length);
  const received = trace.calls.reduce((sum, { args }) => sum + (args.received ?? 0), 0);
  expect(received).toBe(trace.messages.reduce((sum, { bytes }) => sum + bytes, 0));
  return trace;
}

test.each(['portals3', 'portals4', 'gni', 't3d', 'x1'])('every message over %s has one arrow', async (device) => {
  const args = [...RUN, '-n', '2', '--device', device, 'p.js'];
  const { cwd, code } = await traced(process.execPath, args, { 'p.js': EXCHANGE });
  expect(code).toBe(0);
  expect(expectExchange(cwd).call(0, 'isend').args.protocol).toContain(device);
});

test('under mpiexec, rank 0 merges the trace', async () => {
  const { cwd, code } = await mpiexec(EXCHANGE);
  expect([code, readdirSync(cwd).sort()]).toEqual([0, ['p.js', 't.json']]);
  expectExchange(cwd);
});

test('under mpiexec, a rank that throws leaves the call in which the other was stuck', async () => {
  const { cwd } = await mpiexec(`${JOIN} if (rank === 0) world.ssend(new Uint8Array(1), 1); world.probe(); throw 1;`);
  expect(loadTrace(cwd).stuck).toMatchObject([{ rank: 0, name: 'ssend' }]);
  await report(cwd, 't.json');
  expect(dataOf(cwd)).toMatchObject({ failure: expect.stringMatching(/^rank 1/), stuck: [{ rank: 0, name: 'ssend' }] });
});

test('the shuffled stencil on 64 ranks gains what the manual says', async () => {
  const { cwd } = await traced(process.execPath, [...RUN, '-n', '64', join(root, 'examples/stencil.ts')]);
  const [, gain] = (await report(cwd, 't.json', '--ranks-per-node', '8')).stdout.split('\n');
  const { total, before, after } = dataOf(cwd).rankOrder;
  expect(before / total).toBeGreaterThan(0.8);
  expect(after / total).toBeCloseTo(0.5);
  expect(readFileSync(join(root, 'docs/tracing.md'), 'utf8')).toContain(`\n${gain}\n`);
});
