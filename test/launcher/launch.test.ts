import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launch, MpiError } from 'tsmpi';
import { folderWith, root, start } from './support.js';

const programOf = (text, name = 'job.ts') => join(folderWith({ [name]: text }), name);
const failureOf = (options) => launch(options).then(JSON.stringify, (error) => error);

test('gives a result for each rank, in order, and jobs may overlap', async () => {
  const program = programOf(`export default async ({ world }, { step }: { step: number }) =>
    [world.rank, Float64Array.of(world.allreduceValue(world.rank * step, Op.SUM))];
    import { Op } from 'tsmpi';`);
  const [three, two] = await Promise.all([
    launch({ ranks: 3, program, data: { step: 10 } }),
    launch({ ranks: 2, program: pathToFileURL(program), data: { step: 7 } }),
  ]);
  expect(three.map(([rank, [sum]]) => [rank, sum])).toEqual([0, 1, 2].map((rank) => [rank, 30]));
  expect(two.map(([, [sum]]) => sum)).toEqual([7, 7]);
});

test('a rank has one library, also in CommonJS, and an open timer does not hold the job', async () => {
  const text = `module.exports = async (mpi) => {
    setInterval(() => {}, 1000);
    const { MpiError } = await import('tsmpi');
    try { mpi.world.send(new Int32Array(1), 99); } catch (error) { return error instanceof MpiError; }
  };`;
  expect(await launch({ ranks: 2, program: programOf(text, 'job.cjs') })).toEqual([true, true]);
});

test("rejects with the rank's error as the cause", async () => {
  const program = programOf(`export default ({ world }) => {
    if (world.rank === 1) throw Object.assign(new TypeError('bad', { cause: new Error('deeper') }), { code: 'E1' });
    world.barrier();
  };`);
  const error = await failureOf({ ranks: 2, program });
  expect(error).toBeInstanceOf(MpiError);
  expect(error).toMatchObject({ code: 'MPI_ERR_PROC_ABORTED', rank: 1, message: expect.stringMatching(/rank 1.*bad/) });
  expect(error.cause).toBeInstanceOf(TypeError);
  expect(error.cause).toMatchObject({ message: 'bad', code: 'E1', cause: { message: 'deeper' } });
  expect(error.cause.stack).toContain('job.ts:2');
});

test("keeps the code of a rank's MpiError", async () => {
  const program = programOf('export default ({ world }) => world.send(new Int32Array(1), 99);');
  const error = await failureOf({ ranks: 1, program });
  expect(error).toMatchObject({ code: 'MPI_ERR_RANK', rank: 0, cause: { code: 'MPI_ERR_RANK' } });
  expect(error.cause).toBeInstanceOf(MpiError);
});

test('a signal stops ranks that compute, and one that has fired starts none', async () => {
  const program = programOf('export default (_, count) => { for (;;) { Atomics.add(count, 0, 1); } };');
  const data = new Int32Array(new SharedArrayBuffer(4));
  const pause = () => new Promise((resolve) => setTimeout(resolve, 20));
  expect((await failureOf({ program, data, signal: AbortSignal.abort('early') })).cause).toBe('early');
  expect(data[0]).toBe(0);

  const controller = new AbortController();
  const failure = failureOf({ ranks: 2, program, data, signal: controller.signal });
  while (data[0] === 0) await pause();
  controller.abort('enough');
  expect(await failure).toMatchObject({ code: 'MPI_ERR_PROC_ABORTED', cause: 'enough' });
  const last = data[0];
  await pause();
  expect(data[0]).toBe(last);
});

test.each([
  ['export const job = 1;', {}, /default export .* is undefined/],
  ['export default () => () => 1;', {}, /result cannot leave/],
  ['export default () => process.exit(0);', {}, /before its function returned/],
  [`export default () => void process.on('exit', () => { throw new Error('late'); });`, {}, /threw Error: late/],
  ['export default () => 1;', { data: () => 1 }, /structuredClone/],
  ['export default () => 1;', { rank: 2 }, /Did you mean "ranks"/],
  ['export default () => 1;', { ranks: 1.5 }, /ranks is 1.5/],
  ['export default () => 1;', { program: undefined }, /program is undefined/],
  ['export default () => 1;', { device: 'smq' }, /smq.*smp/],
])('refuses %s with %p', async (text, options, message) => {
  const error = await failureOf({ ranks: 1, program: programOf(text), ...options });
  expect(error).toBeInstanceOf(MpiError);
  expect(error.message).toMatch(message);
});

test('an ordinary program ends by itself after jobs that passed and failed, whatever flags Node has', async () => {
  const program = programOf(`export default (_, fail) => { console.log('ran'); if (fail) throw new Error('bad'); };`);
  const host = `import { launch } from 'tsmpi';
    const options = { ranks: 1, program: process.argv[1] };
    await launch({ ...options, data: true }).catch((error) => console.log(error.cause.message));
    await launch({ ...options, data: () => {} }).catch((error) => console.log(error.name));
    console.log(await launch(options));`;
  const args = ['--max-old-space-size=512', '--input-type=module', '-e', host, program];
  const { ended } = start(process.execPath, args, { cwd: root });
  expect(await ended).toMatchObject({ code: 0, stdout: 'ran\nbad\nMpiError\nran\n[ undefined ]\n', stderr: '' });
});
