// The jobs of the pool's tests. The data names one, and holds its argument.
import { readdirSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { isMainThread } from 'node:worker_threads';
import { init, Keyval, MpiFile, Op, transfer, Win } from 'tsmpi';

const key = Keyval.create();
const identity = Math.random();
const seen = { events: 0, deleted: 0, jobs: 0 };
const table = Float64Array.of(1, 2, 3);
let kept;

/** Shallow enough for a rank's stack to write, and too deep for the main thread's to read. */
const nested = () => Array.from({ length: 4000 }).reduce((inner) => ({ inner }), 0);
const emptyModule = () => new WebAssembly.Module(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0));

/** What this thread holds once its garbage is gone. */
export async function holdings() {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  for (let round = 0; round < 3; round++) await new Promise((resolve) => setTimeout(resolve, 20, collect()));
  const { heapUsed, arrayBuffers, external } = process.memoryUsage();
  const handles = {
    // They are the whole process's, and ranks that listed them together would count each other's listing.
    descriptors: isMainThread ? readdirSync('/dev/fd').length : undefined,
    // V8 has timers of its own, which come and go.
    loop: process.report.getReport().libuv.filter(({ type }) => type !== 'timer').length,
    timers: process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length,
    listeners: process.eventNames().reduce((sum, name) => sum + process.listenerCount(name), 0),
  };
  return { bytes: { heapUsed, arrayBuffers, external }, handles };
}

const JOBS = {
  holdings,
  echo: (_, value) => value,
  sum: ({ world }, value) => world.allreduceValue(value * (world.rank + 1), Op.SUM),
  count: () => ++seen.jobs,
  identity: () => identity,
  print: ({ world }, text) => void process.stdout.write(`${text} ${world.rank}`),

  /** Would go wrong on meeting anything of an earlier job, in the first communicators or the next ones. */
  async probe(mpi, token) {
    const { world, self } = mpi;
    const tokens = [world, self, world.dup(), world.dup()].map((comm) => {
      const send = comm.isendValue(token, (comm.rank + 1) % comm.size);
      const value = comm.recvValue();
      send.wait();
      comm.barrier();
      return comm.iprobe() ? 'more' : value;
    });
    mpi.bufferAttach(100);
    const isNew = world.name === 'world' && world.getAttr(key) === undefined && !world.getInfo().a && !mpi.finalized;
    return { tokens, isNew: isNew && mpi === (await init()), sum: JOBS.sum(mpi, 1), identity };
  },

  // What the ranks can clear away.
  communicators({ world }, count = 1500) {
    for (let made = 0; made < count; made++) world.dup();
  },
  window({ world }) {
    const win = Win.allocate(world, Int32Array, 4);
    if (world.rank > 0) return;
    win.lock(1, 'exclusive');
    win.put(Int32Array.of(7), 1);
  },
  attributes(mpi) {
    mpi.world.setAttr(key, 1);
    mpi.self.setAttr(Keyval.create({ delete: () => seen.deleted++ }), 1);
    mpi.world.setInfo({ a: 'b' });
    mpi.world.name = 'mine';
    mpi.bufferAttach(10);
  },
  subscription: (mpi) => void mpi.events$.subscribe(() => seen.events++),
  finalize: (mpi) => (mpi.world.rank === 0 && mpi.finalize(), mpi.finalized),
  closedFile({ world }, path) {
    using file = MpiFile.open(world, path, { access: 'write', create: true });
    file.writeAtAll(4 * world.rank, Int32Array.of(world.rank));
  },
  seen: () => seen,
  keep: ({ world }) => void (kept = world),
  useKept() {
    try {
      kept.sendValue('stale', 0);
    } catch (error) {
      return error.code;
    }
  },

  // What they cannot.
  message: ({ world }) => void (world.rank === 0 && world.sendValue('stale', 1)),
  longMessage: ({ world }) => void (world.rank === 0 && world.isend(new Uint8Array(2 ** 22), 1)),
  messageToSelf: ({ self }) => self.sendValue('stale', 0),
  messageOnFreed({ world }) {
    using comm = world.dup();
    if (comm.rank === 0) comm.sendValue('stale', 1);
  },
  claimed: ({ world }) => void (world.rank === 0 ? world.sendValue('stale', 1) : world.rank === 1 && world.mprobe()),
  receive: ({ world }) => void (world.rank === 1 && world.irecvValue()),
  polled: (mpi) => void mpi.grequestStart({ poll() {} }),
  openFile: ({ world }, path) => void MpiFile.open(world, path, { access: 'write', create: true }),
  timer: ({ world }) => void (world.rank === 1 && setInterval(() => world.sendValue('stale', 0), 1e6)),

  // Failures.
  throws: ({ world }) => (world.rank === 1 ? JSON.parse('{') : world.barrier()),
  rejects: () => void Promise.reject(new Error('forgotten')),
  aborts: (mpi) => (mpi.world.rank === 1 ? mpi.abort(3, 'enough') : mpi.world.barrier()),
  exits: ({ world }) => world.rank === 1 && process.exit(0),
  setsExitCode: () => void (process.exitCode = 4),
  deadlocks: ({ world }) => world.recvValue(),
  deadlocksAwaiting: async ({ world }) => await world.irecvValue(),
  neverSettles: () => new Promise(() => {}),
  disagrees: ({ world }) => world.bcast(new Int32Array(1), world.rank),
  uncloneable: () => () => 1,
  deepResult: () => nested(),
  deepError: () => Promise.reject(Object.assign(new Error('deep'), { detail: nested() })),
  wasmResult: () => emptyModule(),
  wasmError: () => Promise.reject(Object.assign(new Error('odd'), { detail: emptyModule() })),
  blob: () => new Blob(['text']),
  spins(_, flag) {
    for (;;) Atomics.store(flag, 0, 1);
  },

  // Arrays.
  sizes: (_, views) => views.map((view) => view.buffer.byteLength),
  increment: (_, shared) => (Atomics.add(shared, 0, 1), shared),
  table: () => table,
  give: () => transfer((kept = new Float64Array(1000).fill(2))),
  keptLength: () => kept.length,
  partOfHuge: () => new Float64Array(2 ** 20).fill(5, 10, 12).subarray(10, 12),
  givenAway(_, length) {
    const array = new Float64Array(4).fill(3);
    process.on('exit', () => Atomics.store(length, 0, array.length));
    return array;
  },

  /** A little of everything that takes memory. */
  busy(mpi, { block, shared }) {
    const { world } = mpi;
    JOBS.attributes(mpi);
    JOBS.subscription(mpi);
    const total = mpi.alloc(Float64Array, block.length);
    world.allreduce(block, total);
    world.dup().bcast(shared);
    return { total, own: transfer(block) };
  },
};

export default (mpi, [name, argument]) => JOBS[name](mpi, argument);
