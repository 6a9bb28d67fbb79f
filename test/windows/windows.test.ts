import { JOIN, run } from '../launcher/support.js';
import { describeRanks } from '../support/ranks.js';

const at = (name) => new URL(`./${name}.ranks.ts`, import.meta.url);

await describeRanks('window calls', at('calls'), { ranks: 3 });
await describeRanks('passive targets on one node', at('passive'), { ranks: 2 });
await describeRanks('passive targets over TCP', at('passive'), { ranks: 3, nodes: 2, fabric: 'tcp' });
await describeRanks('what a rank uses', at('alone'), { ranks: 2, processes: true });
await describeRanks('the windows of portals3', at('portals3'), {
  ranks: 2,
  device: 'portals3',
  settings: { 'portals3.rmaMaxOutstandingRequests': 3, 'portals3.rmaBufferSize': '2k' },
});
await describeRanks('the windows of portals4', at('portals4'), {
  ranks: 2,
  device: 'portals4',
  data: { undone: new Int32Array(new SharedArrayBuffer(4)) },
});

const WINDOWS = `import { Win } from 'tsmpi'; ${JOIN}`;

test('finalize copes with windows open on some or all ranks, held locks and unfinished operations', async () => {
  const program = `${WINDOWS}
    const uneven = Win.allocate(world, Int32Array, 1);
    for (const win of [Win.allocate(world, Int32Array, 1), Win.create(world, new Int32Array(100_000))]) {
      win.lock(0, 'shared');
      win.accumulate(new Int32Array(win.local.length).fill(1), 0);
      process.on('exit', () => rank === 0 && console.log(win.local.at(-1)));
    }
    Win.allocate(world, Int32Array, 1).lock(rank === 1 ? 1 : 0, 'exclusive');
    if (rank === 1) uneven.free();`;
  expect(await run('-n 3 open.ts', { 'open.ts': program })).toMatchObject({ code: 0, stdout: '3\n3\n' });
});

test('post does not wait for its origins, though no message may be sent early', async () => {
  const program = `${WINDOWS}
    const win = Win.allocate(world, Int32Array, 1);
    const other = world.group.excl([rank]);
    win.post(other);
    win.start(other);
    win.put(Int32Array.of(7), 1 - rank);
    win.complete();
    win.wait();
    console.log(win.local[0]);`;
  const end = await run('-n 2 --set smp.unexpectedLimit=0 post.ts', { 'post.ts': program });
  expect(end).toMatchObject({ code: 0, stdout: '7\n7\n' });
});

test('a rank that only reads and flushes an addressable window still takes messages', async () => {
  const program = `${WINDOWS}
    const win = Win.allocate(world, Int32Array, 1);
    const [one, seen, got] = [Int32Array.of(1), new Int32Array(1), new Int32Array(1)];
    const request = rank === 0 ? world.irecv(got, 1) : undefined;
    win.lockAll();
    // Rank 1 sends only once rank 0 has made its last other call, and marks it only once that has matched the message.
    if (rank === 0) win.accumulate(one, 1);
    while (seen[0] === 0) win.get(seen, rank), win.flush(rank);
    if (rank === 1) world.ssend(one, 0), win.accumulate(one, 0);
    win.unlockAll();
    if (request?.wait()) console.log(got[0]);`;
  const end = await run('-n 2 --set core.asyncProgress=off flush.ts', { 'flush.ts': program });
  expect(end).toMatchObject({ code: 0, stdout: '1\n' });
});

test('an error that leaves a using block on one rank ends the job', async () => {
  const program = `${WINDOWS}
    {
      using win = Win.allocate(world, Int32Array, 1);
      if (rank === 1) throw new Error('out of luck');
      win.fence();
    }`;
  const { code, stderr } = await run('-n 2 using.ts', { 'using.ts': program });
  expect(stderr).toContain('out of luck');
  expect(code).toBe(1);
});

test('a tool sees the calls on a window, and none that they make', async () => {
  const program = `import { definePlugin, init, Win } from 'tsmpi';
    const seen = [];
    const around = ({ name }, proceed) => (seen.push(name), proceed());
    const spy = definePlugin({ kind: 'tool', name: 'spy', description: '', create: () => ({ around }) });
    const { world } = await init({ plugins: [spy] });
    const win = Win.create(world, new Int32Array(1));
    win.fence();
    win.put(Int32Array.of(1), 1 - world.rank);
    win.fence();
    win.free();
    if (world.rank === 0) console.log(...seen);`;
  expect((await run('-n 2 spy.ts', { 'spy.ts': program })).stdout).toBe('create fence put fence free\n');
});
