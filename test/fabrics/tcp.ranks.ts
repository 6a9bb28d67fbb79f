// Each rank is a process of its own, so the sockets that it finds are its own.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { connect } from 'node:net';
import { Datatype, waitAll } from 'tsmpi';
import { pattern, sameBytes, suite, throwsMpi } from '../support/suite.js';
import { LOOPBACK, ownSockets } from './sockets.js';

const MARK = Buffer.from('tsmpi\0\0\x01', 'latin1');
const CHALLENGE_BYTES = 24;
const MIB = 2 ** 20;

/** Calls this rank's own port. `heard` resolves, once the rank hangs up, to all that it said. */
function stranger(behave) {
  const socket = connect(ownSockets('listening')[0].port, '127.0.0.1');
  const said = [];
  socket.on('error', () => {}).on('data', (bytes) => said.push(bytes));
  const greeted = new Promise((resolve) => socket.once('data', resolve).once('close', resolve));
  greeted.then(() => behave(socket));
  return { socket, greeted, heard: new Promise((resolve) => socket.on('close', () => resolve(Buffer.concat(said)))) };
}

function response(rank) {
  return Buffer.concat([MARK, new Uint8Array(Uint32Array.of(rank).buffer), randomBytes(16 + 32)]);
}

async function stillWorks(comm) {
  await comm.ibarrier();
  assert.deepEqual(comm.allgatherValue(comm.rank), [0, 1, 2, 3]);
}

export default suite({
  'a job on one machine listens on loopback only'() {
    assert.deepEqual(
      ownSockets('listening').map(({ host }) => host),
      [LOOPBACK.ipv4],
    );
  },

  'ranks that call each other at once are left with one connection a pair'(comm) {
    const others = [0, 1, 2, 3].filter((peer) => peer !== comm.rank);
    const got = others.map(() => new Int32Array(1));
    waitAll(others.flatMap((peer, i) => [comm.issend(Int32Array.of(comm.rank), peer), comm.irecv(got[i], peer)]));
    assert.deepEqual(
      got.map(([from]) => from),
      others,
    );
    const counts = () => comm.allgatherValue(ownSockets('connected').length);
    while (counts().some((count) => count !== 3));
  },

  'long messages land in odd places, in strided and short buffers, and both ways at once'(comm) {
    const peer = comm.rank ^ 1;
    const bytes = 9 * MIB + 3;
    const [outgoing, expected] = [pattern(bytes + 1, comm.rank).subarray(1), pattern(bytes + 1, peer).subarray(1)];
    const odd = new Uint8Array(bytes + 6);
    comm.sendrecv(outgoing, peer, 0, odd.subarray(5, -1), peer, 0);
    sameBytes(odd, Buffer.concat([Buffer.alloc(5), expected, Buffer.alloc(1)]));

    const wide = new Uint8Array(2 * 100_001);
    const type = Datatype.vector(100_001, 1, 2, Datatype.UINT8);
    comm.sendrecv(outgoing.subarray(0, 100_001), peer, 0, { data: wide, type, count: 1 }, peer, 0);
    assert.ok(wide.every((byte, i) => byte === (i % 2 === 0 ? expected[i / 2] : 0)));

    const short = new Uint8Array(MIB + 2);
    const sending = comm.isend(outgoing, peer);
    throwsMpi(() => comm.recv(short.subarray(0, -1), peer), 'MPI_ERR_TRUNCATE');
    sending.wait();
    sameBytes(short, Buffer.concat([expected.subarray(0, MIB + 1), Buffer.alloc(1)]));
  },

  'a send does not complete while the link still reads its array'(comm) {
    const expected = pattern(16 * MIB, comm.rank >> 1);
    const data = comm.rank % 2 === 0 ? expected.slice() : new Uint8Array(16 * MIB);
    if (comm.rank % 2 === 1) {
      comm.recv(data, comm.rank - 1);
      return sameBytes(data, expected);
    }
    comm.send(data, comm.rank + 1);
    data.fill(0);
  },

  async 'wrong secrets, garbage, cut responses and absurd ranks get nothing but the challenge'(comm) {
    const frame = Buffer.from(Int32Array.of(2 ** 31 - 1, 2 ** 31 - 1).buffer);
    const behaviours = [
      (socket) => socket.write(response((comm.rank + 1) % 4)),
      (socket) => socket.write(Buffer.concat([response((comm.rank + 1) % 4), frame])),
      (socket) => socket.write(response(comm.rank)),
      (socket) => socket.write(response(2 ** 32 - 1)),
      (socket) => socket.end(response(0).subarray(0, 30)),
      (socket) => socket.write('G'),
      (socket) => socket.write(frame),
      (socket) => socket.write(pattern(MIB)),
    ];
    for (const said of await Promise.all(behaviours.map((behave) => stranger(behave).heard))) {
      assert.equal(said.length, CHALLENGE_BYTES);
      sameBytes(said.subarray(0, MARK.length), MARK);
    }
    await stillWorks(comm);
  },

  async 'idle strangers are limited to 128, and dropped'(comm) {
    if (comm.rank === 0) {
      const crowd = Array.from({ length: 200 }, () => stranger(() => {}));
      await Promise.all(crowd.map(({ greeted }) => greeted));
      const [{ port }] = ownSockets('listening');
      assert.ok(ownSockets('connected').filter((socket) => socket.port === port).length <= 128 + 3);
      await Promise.all(crowd.map(({ heard }) => heard));
    }
    await stillWorks(comm);
  },
});
