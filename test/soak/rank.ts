import { setImmediate as turn } from 'node:timers/promises';
import { testAll, testSome, waitAll, waitAny, waitSome } from 'tsmpi';

const NEVER_RUNG = new Int32Array(new SharedArrayBuffer(4));

export const sleep = (milliseconds) => Atomics.wait(NEVER_RUNG, 0, 0, milliseconds);

const WAYS_TO_FINISH = [
  waitAll,
  waitAll,
  (requests) => requests.toReversed().forEach((request) => request.wait()),
  (requests) => requests.forEach(() => waitAny(requests)),
  (requests) => {
    while (waitSome(requests).length > 0);
  },
  (requests) => Promise.all(requests),
  async (requests) => {
    for (const request of requests) await request;
  },
  (requests) =>
    Promise.all(
      requests.map(
        ({ completion$ }) => new Promise((next, error) => completion$.subscribe({ next, error, complete: next })),
      ),
    ),
  async (requests) => {
    while (!testAll(requests)) await turn();
  },
  (requests) => {
    for (let tries = 0; tries < 50; tries++) testSome(requests);
    waitAll(requests);
  },
];

/** What the episodes of one rank share. `own` makes the choices that other ranks need not know. */
export class Rank {
  readonly counts = { messages: 0, collectives: 0, windows: 0, files: 0, shmem: 0 };

  constructor(
    readonly mpi,
    readonly own,
    readonly folder,
  ) {}

  /** Completes requests in one of the ways that a program may, and gives their results. */
  async finish(requests) {
    await this.own.pick(WAYS_TO_FINISH)(requests);
    if (!testAll(requests)) throw new Error('A wait ended before its requests were complete.');
    return requests.map((request) => request.wait());
  }

  /** Makes a collective call, blocking or not, as one step of an episode. */
  async *collective(random, comm, name, args) {
    const waits = random.chance(0.5);
    const outcome = comm[waits ? name : `i${name}`](...args);
    yield;
    this.counts.collectives++;
    return waits ? outcome : (await this.finish([outcome]))[0];
  }

  /** Makes no MPI call for a while, asleep or computing. */
  lookAway(milliseconds) {
    if (this.own.chance(0.6)) sleep(milliseconds);
    else for (const end = performance.now() + milliseconds; performance.now() < end;);
  }
}

/** A new communicator: a duplicate, the same ranks in another order, or a part of them. */
export async function derive({ mpi: { world } }, random) {
  const kind = random.pick(['dup', 'dup', 'idup', 'shuffle', 'split', 'split', 'splitByNode']);
  const mine = random.fork().at(world.rank);
  if (kind === 'shuffle' || kind === 'split') return world.split(kind === 'split' ? mine.below(2) : 0, mine.below(9));
  return await world[kind]();
}
