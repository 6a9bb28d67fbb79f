// The parts of the tcp fabric that face other people's bytes. No job can feed them every cut of a stream.
import { randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { Memory, Region } from 'tsmpi';
import { FrameReader } from '../../plugins/fabrics/common/sockets/frame-reader.js';
import { FrameWriter } from '../../plugins/fabrics/common/sockets/frame-writer.js';
import { Credentials, newChallenge } from '../../plugins/fabrics/common/sockets/proof.js';
import { BUFFER_BYTES, ENDED, MAX_FRAME } from '../../plugins/fabrics/common/sockets/wire.js';
import { pattern } from '../support/suite.js';

const check = (...parts) => fc.assert(fc.property(...parts), { seed: 5, numRuns: 100 });
const hex = (bytes) => Buffer.from(bytes).toString('hex');
const words = (...values) => Buffer.from(Int32Array.of(...values).buffer);

const frameSize = fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: MAX_FRAME - 9, max: MAX_FRAME }));
const payloadSize = fc.oneof(fc.constant(0), fc.nat(20), fc.nat(200_000));
const frames = fc
  .array(fc.record({ size: frameSize, payload: payloadSize, room: fc.option(payloadSize) }), { maxLength: 8 })
  .map((list) =>
    list.map(({ size, payload, room }, i) => ({
      body: pattern(size, i),
      payload: pattern(payload, i + 100),
      room: room ?? payload,
    })),
  );
/** How much each call moves; 0 is a call that would block. */
const steps = fc.array(fc.oneof(fc.nat(9), fc.nat(300_000)), { maxLength: 12 }).map((list) => [...list, 5000]);

/** The wire format, written out on its own. */
function encode({ body, payload }) {
  return Buffer.concat([words(body.length, payload.length), body, Buffer.alloc(-body.length & 7), payload]);
}

const seenAs = ({ body, payload, room }) => `${hex(body)} ${hex(payload.subarray(0, room))}`;

function parse(bytes, sizes, sent = [], afterFrame = () => {}) {
  const seen = [];
  const bodyOf = (memory, at, length) => (at % 8 === 0 ? hex(memory.u8.subarray(at, at + length)) : 'misaligned');
  const reader = new FrameReader(Memory.allocate(BUFFER_BYTES), 1, {
    receive(_, memory, at, length) {
      seen.push(`${bodyOf(memory, at, length)} `);
      afterFrame();
    },
    place(_, memory, at, length, payloadBytes) {
      const [body, room] = [bodyOf(memory, at, length), new Uint8Array(sent[seen.length]?.room ?? 0)];
      return {
        target: Region.of(room, ''),
        complete: () => seen.push(`${body} ${hex(room.subarray(0, payloadBytes))}`),
      };
    },
  });
  let [position, calls] = [0, 0];
  const read = (into, at, length) => {
    if (position === bytes.length) return ENDED;
    const moved = bytes.copy(into, at, position, position + Math.min(length, sizes[calls++ % sizes.length]));
    position += moved;
    return moved;
  };
  for (;;) {
    try {
      const flow = reader.read({ read });
      if (flow !== 'open' && flow !== 'idle') return { flow, seen };
    } catch (error) {
      if (error.message !== 'from the receiver') throw error;
    }
  }
}

describe('the frame parser', () => {
  test('gives the same frames however the stream is cut up', () =>
    check(frames, steps, (sent, sizes) => {
      const stream = Buffer.concat([...sent.map(encode), words(-1, -1)]);
      expect(parse(stream, sizes, sent)).toEqual({ flow: 'goodbye', seen: sent.map(seenAs) });
    }));

  test('loses and repeats nothing when the receiver throws', () =>
    check(frames, steps, (sent, sizes) => {
      const thrower = () => {
        throw new Error('from the receiver');
      };
      expect(parse(Buffer.concat(sent.map(encode)), sizes, sent, thrower).seen).toEqual(sent.map(seenAs));
    }));

  test('hands on nothing of a frame that is cut short', () =>
    check(
      frames.filter((sent) => sent.length > 0),
      steps,
      fc.nat(),
      (sent, sizes, missing) => {
        const stream = Buffer.concat(sent.map(encode)).subarray(0, -1 - (missing % encode(sent.at(-1)).length));
        expect(parse(stream, sizes, sent)).toEqual({ flow: 'ended', seen: sent.slice(0, -1).map(seenAs) });
      },
    ));

  test('refuses an absurd length as soon as it has the eight bytes', () => {
    const absurd = fc.oneof(
      fc.tuple(fc.oneof(fc.integer({ max: 0 }), fc.integer({ min: MAX_FRAME + 1 })), fc.nat(9)),
      fc.tuple(frameSize, fc.oneof(fc.integer({ max: -1 }), fc.integer({ min: 2 ** 30 + 1 }))),
    );
    check(frames, steps, absurd, (sent, sizes, prefix) => {
      const stream = Buffer.concat([...sent.map(encode), words(...prefix)]);
      expect(parse(stream, sizes, sent)).toEqual({ flow: 'malformed', seen: sent.map(seenAs) });
    });
  });

  test('makes of garbage no more than it was given', () =>
    check(
      fc.array(fc.oneof(fc.integer({ min: -2, max: 24 }), fc.integer()), { size: 'large' }),
      steps,
      (junk, sizes) => {
        const { seen } = parse(words(...junk), sizes);
        expect(seen.join('').replaceAll(' ', '').length / 2 + 8 * seen.length).toBeLessThanOrEqual(4 * junk.length);
        expect(seen.join()).not.toContain('misaligned');
      },
    ));
});

test('the writer sends every frame whole and in order, however little the socket takes', () =>
  check(frames, steps, (sent, sizes) => {
    const memory = Memory.allocate(BUFFER_BYTES);
    const writer = new FrameWriter(memory);
    const pieces = [];
    const write = (from, at, length) => {
      pieces.push(from.slice(at, at + Math.min(length, sizes[pieces.length % sizes.length])));
      return pieces.at(-1).length;
    };
    for (const { body, payload } of sent) {
      while (writer.reserve(body.length) < 0) writer.flush({ write });
      memory.u8.set(body, writer.reserve(body.length));
      const lent = payload.slice();
      if (lent.length === 0) writer.commit();
      else writer.commitWith(Region.of(lent, ''), () => lent.fill(0));
    }
    while (!writer.goodbye()) writer.flush({ write });
    while (!writer.empty) writer.flush({ write });
    expect(parse(Buffer.concat(pieces), [2 ** 20], sent)).toEqual({ flow: 'goodbye', seen: sent.map(seenAs) });
  }));

describe('the proof', () => {
  const secret = randomBytes(32);
  const ranks = [secret, secret, secret, randomBytes(32)].map((known, rank) => new Credentials(rank, known));
  for (const rank of ranks) rank.publicKeys = ranks.map(({ publicKey }) => publicKey);
  const challenge = newChallenge();
  const { response, isWelcome } = ranks[1].respond(0, challenge);

  test('works both ways', () => {
    const { peer, welcome } = ranks[0].verify(challenge, response);
    expect([peer, isWelcome(welcome)]).toEqual([1, true]);
  });

  test('fails with a wrong secret', () => {
    expect(ranks[0].verify(challenge, ranks[3].respond(0, challenge).response)).toBeUndefined();
  });

  test("fails for one who overheard the job's secret and every public key", () => {
    const listener = Object.assign(new Credentials(1, secret), { publicKeys: ranks[0].publicKeys });
    expect(ranks[0].verify(challenge, listener.respond(0, challenge).response)).toBeUndefined();
  });

  test('cannot be replayed, relayed or reflected', () => {
    expect(ranks[0].verify(newChallenge(), response)).toBeUndefined();
    expect(ranks[2].verify(challenge, response)).toBeUndefined();
    expect(isWelcome(response.subarray(-32))).toBe(false);
    expect(ranks[1].respond(0, challenge).isWelcome(ranks[0].verify(challenge, response).welcome)).toBe(false);
  });

  test('fails if any bit of the response changes', () => {
    for (let bit = 0; bit < 8 * response.length; bit++) {
      const changed = Buffer.from(response);
      changed[bit >> 3] ^= 1 << (bit % 8);
      expect(ranks[0].verify(challenge, changed)).toBeUndefined();
    }
  });
});
