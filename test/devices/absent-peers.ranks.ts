// Rank 0 has much in flight with ranks 2 and up, which make no call until it has traded messages with rank 1.
import assert from 'node:assert/strict';
import { waitAll } from 'tsmpi';
import { meet } from '../support/protocol.js';
import { pattern, pause, sameBytes, suite } from '../support/suite.js';

const COPIES = 20;

function tradeDespiteAbsence(world, _, { gate, traded, longest = 100_000 }) {
  const { rank, size } = world;
  const patterns = (copies) =>
    [8, 4000, longest].flatMap((bytes) => Array.from({ length: copies }, (_, i) => pattern(bytes, i)));
  const send = (peer, copies) => patterns(copies).map((data) => world.isend(data, peer));
  const post = (peer, copies) => {
    const expected = patterns(copies);
    const got = expected.map(({ length }) => new Uint8Array(length));
    const requests = got.map((data) => world.irecv(data, peer));
    return () => waitAll(requests).forEach((_, i) => sameBytes(got[i], expected[i]));
  };
  const peers = rank === 0 ? Array.from({ length: size - 2 }, (_, i) => i + 2) : rank === 1 ? [] : [0];
  const sends = rank === 0 ? [] : peers.flatMap((peer) => send(peer, COPIES));
  meet(world, gate);
  if (rank === 0) sends.push(...peers.flatMap((peer) => send(peer, COPIES)));
  const early = rank === 0 ? peers.map((peer) => post(peer, COPIES)) : [];
  if (rank < 2) {
    world.iprobe(0, 999);
    const trade = send(1 - rank, 3);
    post(1 - rank, 3)();
    waitAll(trade);
    Atomics.add(traded, 0, 1);
  } else {
    for (const end = Date.now() + 30_000; Atomics.load(traded, 0) < 2; pause(1)) {
      assert.ok(Date.now() < end, 'ranks 0 and 1 wait for a rank that makes no call');
    }
    post(0, COPIES)();
  }
  for (const finish of early) finish();
  waitAll(sends);
}

export default suite({ 'peers that make no call delay no other': tradeDespiteAbsence });
