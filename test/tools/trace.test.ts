import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { launch } from 'tsmpi';
import { folderWith, JOIN, run, SLEEP_FOR_EVER, start, startRun, root } from '../launcher/support.js';
import { dataOf, expectWellFormed, HOSTILE, loadTrace, report } from './trace-support.js';

const TOUR = `import { ANY_SOURCE, MpiFile, waitAll, Win } from 'tsmpi';
const bytes = (length: number) => new Uint8Array(length);
const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30);
export default async ({ world }, { name, path }) => {
  const { rank } = world;
  const other = world.split(0, -rank);
  other.name = name;
  if (rank === 0) {
    waitAll([world.isend(bytes(2 ** 20), 1, 5), world.isend(bytes(3), 1, 5), other.isend(bytes(4), 1, 5)]);
    world.sendrecv(bytes(1), 1, 6, bytes(9), 1, 7);
    world.ssend(bytes(10), 2, 8);
    await world.irecv(bytes(11), 2, world.sendValue(0, 2, 9) ?? 9);
    try { world.send(bytes(1), 99); } catch {}
  } else if (rank === 1) {
    other.recv(bytes(4), 2, 5);
    waitAll([world.irecv(bytes(2 ** 20), ANY_SOURCE, 5), world.irecv(bytes(3), 0, 5)]);
    world.recv(bytes(1), 0, 6);
    pause();
    world.send(bytes(9), 0, 7);
  } else {
    world.probe(0, 8);
    pause();
    world.recv(bytes(10), 0, 8);
    world.recvValue(0, 9);
    world.send(bytes(11), 0, 9);
    for (let poll = 0; poll < 3000; poll++) world.iprobe(0, 99);
  }
  world.allreduce(new Float64Array(4), new Float64Array(4));
  const win = Win.allocate(world, Int32Array, 4);
  win.fence();
  win.put(new Int32Array(2), (rank + 1) % 3, 1);
  win.fence();
  win.free();
  using file = MpiFile.open(world, path, { access: 'write', create: true });
  file.writeAt(100 * rank, bytes(50));
};`;

const lineOf = (text) => expect.stringMatching(`tour.ts:${TOUR.split('\n').findIndex((l) => l.includes(text)) + 1}$`);

describe('a job that succeeds', () => {
  const folder = folderWith({ 'tour.ts': TOUR, 't.json': 'an old trace' });
  const path = join(folder, 'out');
  let trace;

  beforeAll(async () => {
    const settings = { 'collectives.allreduce': 'ring' };
    const job = { ranks: 3, program: join(folder, 'tour.ts'), data: { name: HOSTILE, path }, settings };
    await launch({ ...job, trace: join(folder, 't.json') });
    trace = loadTrace(folder);
  });

  test('leaves one well-formed file, with a track for each rank', () => {
    expect(readdirSync(folder).sort()).toEqual(['out', 't.json', 'tour.ts']);
    expect(trace.header).toMatchObject({ version: 1, nodes: [0, 0, 0], warnings: [] });
    expect(trace.events.filter(({ name }) => name === 'thread_name').map(({ args }) => args.name)).toEqual(
      [0, 1, 2].map((rank) => `rank ${rank}`),
    );
    expect(trace.stuck).toEqual([]);
    expectWellFormed(trace);
  });

  test('pairs messages by communicator and by order, not by time', () => {
    const [long, short, apart] = [2 ** 20, 3, 4].map((size) =>
      trace.messages.find(({ tag, bytes, name }) => name === 'message' && tag === 5 && bytes === size),
    );
    expect(trace.callAround(apart.end).args).toMatchObject({ on: HOSTILE, peer: 0, tag: 5, received: 4 });
    expect(trace.callAround(long.end).args).toMatchObject({ on: 'world', peer: 'any' });
    expect(apart.end.ts).toBeLessThan(long.end.ts);
    expect(long.end.ts).toBeLessThan(short.end.ts);
  });

  test('gives each call its line, protocol, algorithm and error', () => {
    const sent = { source: lineOf('world.send(bytes(9)'), sent: 9, peer: 0, tag: 7 };
    expect(trace.call(1, 'send').args).toMatchObject({ ...sent, protocol: expect.stringContaining('smp eager') });
    expect(trace.call(0, 'isend').args.protocol).toContain('smp request-to-send');
    expect(trace.call(2, 'allreduce')).toMatchObject({ cat: 'collective', args: { algorithm: 'ring' } });
    expect(trace.call(0, 'send').args.error).toBe('MPI_ERR_RANK');
  });

  test('blames a late sender, a late receiver and the last rank of a collective', () => {
    for (const [name, waitedFor] of Object.entries({ sendrecv: 1, ssend: 2 })) {
      const { args, dur } = trace.call(0, name);
      expect(args.waitedFor).toBe(waitedFor);
      expect(args.waited).toBeGreaterThan(29_000);
      expect(args.waited).toBeLessThan(dur);
    }
    const [first, second, last] = [0, 1, 2].map((rank) => trace.call(rank, 'allreduce')).sort((a, b) => a.ts - b.ts);
    expect([first, second, last].map(({ args }) => args.waitedFor)).toEqual([last.rank, last.rank, undefined]);
    expect(first.args.waited).toBeCloseTo(last.ts - first.ts, 1);
  });

  test('counts every poll, in fewer events', () => {
    const polls = trace.calls.filter(({ name }) => name === 'iprobe');
    expect(polls.reduce((sum, { args }) => sum + (args.repeats ?? 1), 0)).toBe(3000);
    expect(polls.length).toBeLessThan(3000);
  });

  test('records accesses to windows and files', () => {
    const argsOf = (cat) =>
      trace.events.filter((event) => event.cat === cat && event.rank === 2).map(({ args }) => args);
    expect(argsOf('access').filter(({ bytes }) => bytes === 8)).toContainEqual({
      peer: 0,
      bytes: 8,
      offset: 4,
      reads: false,
    });
    expect(argsOf('io')).toEqual([{ path, offset: 200, bytes: 50, method: 'direct' }]);
    expect(trace.call(2, 'file.writeAt')).toMatchObject({ cat: 'file', args: { on: path } });
    expect(
      trace.calls
        .filter(({ rank }) => rank === 2)
        .slice(-3)
        .map(({ name }) => name),
    ).toEqual(['file.writeAt', 'file.dispose', 'finalize']);
  });
});

describe('a job that fails', () => {
  const stuckIn = ({ stuck }) => stuck.map(({ rank, name, args }) => [rank, name, args.peer, args.source]);

  test('by a deadlock shows an await, and a blocked call at its true line', async () => {
    const program = `${JOIN} for (let i = 0; i < 500; i++) world[rank ? 'send' : 'recv'](new Uint8Array(1), 1 - rank, 3);
      if (rank === 0) world.recv(new Uint8Array(1), 1, 3);
      else await world.irecv(new Uint8Array(1), 0, 4);`;
    const folder = folderWith({ 'p.js': program });
    expect((await run('-n 2 --trace t.json p.js', folder)).code).not.toBe(0);
    const trace = loadTrace(folder);
    expect(trace.header.failure).toMatch(/deadlock/i);
    const inferred = trace.calls.filter(({ args }) => args.sourceInferred);
    expect(new Set(inferred.map(({ args }) => args.source))).toEqual(new Set(['p.js:1']));
    expect(stuckIn(trace)).toEqual([
      [0, 'recv', 1, 'p.js:2'],
      [1, 'await', 0, 'p.js:3'],
    ]);
  });

  test('by a killed process keeps every record, on clocks that differ', async () => {
    const program = `import { init } from 'tsmpi';
      const [skew, now, { bigint }] = [(process.pid % 1000) * 1e5, performance.now.bind(performance), process.hrtime];
      [performance.now, process.hrtime.bigint] = [() => now() + skew, () => bigint() + BigInt(skew * 1e6)];
      const { world } = await init();
      const [data, peer] = [new Uint8Array(1), 1 - world.rank];
      for (let trip = 0; trip < 700; trip++) world.sendrecv(data, peer, 0, new Uint8Array(1), peer);
      if (world.rank === 0) world.ssend(data, 1, 1);
      world.probe(0, 1);
      process.kill(process.pid, 'SIGKILL');`;
    const folder = folderWith({ 'p.js': program });
    expect((await run('-n 2 --processes --trace t.json p.js', folder)).code).toBe(137);
    const trace = loadTrace(folder);
    expect(trace.header.failure).toMatch(/rank 1 was killed by SIGKILL/);
    expect(stuckIn(trace)).toEqual([[0, 'ssend', 1, 'p.js:7']]);
    expect(trace.calls.filter(({ rank }) => rank === 1)).toHaveLength(701);
    const received = trace.messages.filter(({ end }) => end !== undefined);
    expect([received.length, trace.messages.length]).toEqual([1400, 1401]);
    // The clocks are 100 s or more apart.
    expect(Math.max(...received.map(({ from, end }) => Math.abs(end.ts - from.ts)))).toBeLessThan(30e6);
  });

  test('by Ctrl-C has its trace written first, also without a mapped file', async () => {
    const program = `${JOIN}
      if (rank === 0) world.ssend(new Uint8Array(1), 1);
      world.probe(); console.log('stuck'); ${SLEEP_FOR_EVER}`;
    const folder = folderWith({ 'p.js': program });
    const job = startRun('-n 2 --set trace.mapped=off --trace t.json p.js', folder);
    await job.printed('stuck');
    job.child.kill('SIGINT');
    expect((await job.ended).signal).toBe('SIGINT');
    expect(stuckIn(loadTrace(folder))).toEqual([[0, 'ssend', 1, 'p.js:2']]);
  });
});

describe('without the launcher', () => {
  function alone(ending, env = {}) {
    const program = `const { init } = require(${JSON.stringify(join(root, 'dist/library.cjs'))});
      init().then((mpi) => { for (let i = 0; i < 100; i++) mpi.world.barrier(); ${ending} });`;
    const folder = folderWith({ 'p.cjs': program });
    const options = { cwd: folder, env: { TSMPI_TRACE_FILE: 't.json', ...env } };
    return start(process.execPath, ['p.cjs'], options).ended.then((end) => ({ ...end, folder }));
  }

  test('rank 0 merges, and a rank that reaches the limit says so and runs on', async () => {
    const { code, stderr, folder } = await alone('', { TSMPI_TRACE_LIMIT: '4k' });
    expect([code, stderr]).toEqual([0, 'tsmpi: rank 0 stopped tracing: its records reached trace.limit.\n']);
    const { header, calls } = loadTrace(folder);
    expect(header.warnings).toEqual([expect.stringContaining('trace.limit')]);
    expect(calls.length).toBeLessThan(50);
    expect(existsSync(join(folder, 't.json.parts'))).toBe(false);
  });

  test.each(['throw new Error()', 'mpi.abort(3)'])('a rank merges when it fails by %s', async (ending) => {
    const { header, calls } = loadTrace((await alone(ending)).folder);
    expect(header.failure).toMatch(/^rank 0 (ended with code 1|aborted)/);
    expect(calls.filter(({ name }) => name === 'barrier')).toHaveLength(100);
  });

  test('the report merges what a killed job left', async () => {
    const { folder } = await alone("process.kill(process.pid, 'SIGKILL')");
    expect((await report(folder, 't.json')).code).toBe(0);
    expect(dataOf(folder).bySource).toMatchObject([{ name: 'p.cjs:2', detail: 'barrier', calls: 100 }]);
  });
});

test.each([
  ['missing/t.json', /ENOENT/],
  ['.', /not a plain file/],
  ['p.js', /name of a program/],
])('a trace to %s is refused before the job starts', async (name, problem) => {
  const folder = folderWith({ 'p.js': '' });
  await expect(launch({ program: join(folder, 'p.js'), trace: join(folder, name) })).rejects.toThrow(problem);
  expect(readdirSync(folder)).toEqual(['p.js']);
});
