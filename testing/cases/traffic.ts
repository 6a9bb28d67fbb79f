// Seeded random traffic. Every rank draws the same script, and so knows what it must receive.
import assert from 'node:assert/strict';
import { ANY_SOURCE, ANY_TAG, waitAll, type Communicator, type Mpi, type Request, type Status } from 'tsmpi';
import type { RankCases } from '../rank-suite.js';
import { Dice, pattern, sameBytes } from './helpers.js';

interface Planned {
  readonly from: number;
  readonly to: number;
  readonly tag: number;
  readonly bytes: number;
  readonly mode: 'isend' | 'issend' | 'ibsend';
  readonly shared: boolean;
  readonly anyTag: boolean;
}

function plan(dice: Dice, ranks: number): Planned {
  return {
    from: dice.below(ranks),
    to: dice.below(ranks),
    tag: dice.below(4),
    bytes: dice.below(dice.pick([2, 65, 2001, 20_001, 200_001])),
    mode: dice.pick(['isend', 'issend', 'ibsend']),
    shared: dice.flip(),
    anyTag: dice.flip(),
  };
}

function play(comm: Communicator, mpi: Mpi, dice: Dice): void {
  const messages = Array.from({ length: 20 + dice.below(41) }, () => plan(dice, comm.size));
  const [early, anySource] = [dice.below(21), dice.flip()];
  const numbered = messages.map((message, id) => ({ ...message, id }));
  const incoming = numbered.filter(({ to }) => to === comm.rank);
  const post = ({ from, tag, anyTag, bytes, shared }: Planned): { got: Uint8Array; request: Request<Status> } => {
    const length = anySource ? 200_000 : bytes;
    const got = shared ? mpi.alloc(Uint8Array, length) : new Uint8Array(length);
    return { got, request: comm.irecv(got, anySource ? ANY_SOURCE : from, anySource || anyTag ? ANY_TAG : tag) };
  };
  const receives = incoming.slice(0, early).map(post);
  const sends = numbered
    .filter(({ from }) => from === comm.rank)
    .map(({ to, tag, bytes, mode, shared, id }) => {
      const data = shared ? mpi.alloc(Uint8Array, bytes) : new Uint8Array(bytes);
      data.set(pattern(bytes, id));
      return comm[mode](data, to, tag);
    });
  comm.barrier();
  receives.push(...incoming.slice(early).map(post));

  for (const { got, request } of receives) {
    const { source, tag, bytes } = request.wait();
    const [expected] = incoming.splice(
      incoming.findIndex(({ from }) => from === source),
      1,
    );
    assert.deepEqual({ tag, bytes }, { tag: expected.tag, bytes: expected.bytes });
    sameBytes(got.subarray(0, bytes), pattern(bytes, expected.id), `the bytes of message ${expected.id}`);
  }
  waitAll(sends);
  comm.barrier();
}

export const trafficCases: RankCases<{ seed?: number }> = {
  'random traffic keeps its content and order'(comm, mpi, { seed = 2026 }) {
    const dice = new Dice(seed);
    for (let round = 0; round < 12; round++) play(comm, mpi, dice);
  },
};
