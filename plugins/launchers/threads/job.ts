import { isSharedArrayBuffer } from 'node:util/types';
import { AtomicDoorbell, type Job, type SharedMemory } from '../../../core/index.js';
import { Mailbox } from './mailbox.js';
import { Phase, Word, wordOf, type Seat } from './ticket.js';

/** Joins a job whose ranks are threads of this process. It returns once all of them have. */
export function joinThreads(seat: Seat): Job {
  const { rank, size, nodes, choices, records } = seat.ticket;
  const ranks = Array.from({ length: size }, (_, peer) => peer);
  const reach = (phase: Phase): void => {
    Atomics.store(records, wordOf(rank, Word.Phase), phase);
    Atomics.notify(records, wordOf(rank, Word.Phase));
  };

  const mailbox = new Mailbox(seat.ticket);
  reach(Phase.Joined);
  for (const peer of ranks) Atomics.wait(records, wordOf(peer, Word.Phase), Phase.Started);

  const doorbells = ranks.map((peer) => new AtomicDoorbell(records, wordOf(peer, Word.Doorbell)));
  const memory: SharedMemory = {
    ranks,
    allocate: (bytes) => new SharedArrayBuffer(bytes),
    owns: isSharedArrayBuffer,
    offer: (peer, name, buffer) => mailbox.post(peer, `offer ${name}`, buffer),
    accept: (peer, name) => mailbox.take(peer, `offer ${name}`),
    segment: (name, bytes) => mailbox.broadcast(`segment ${name}`, () => allocatePages(bytes)),
    doorbellOf: (peer) => doorbells[peer],
  };

  return {
    rank,
    size,
    choices,
    memory,
    nodeOf: (peer) => blockOf(peer, size, nodes),
    sharesMemory: () => true,
    async exchange(text) {
      if (rank !== 0) mailbox.post(0, 'text', text);
      return mailbox.broadcast('texts', () => ranks.map((peer) => (peer === 0 ? text : mailbox.take(peer, 'text'))));
    },
    abort: (code, reason) => seat.abort(code, reason),
    leave() {
      mailbox.close();
      reach(Phase.Left);
    },
  };
}

/** V8 maps a growable buffer page by page, whereas a plain one starts wherever `calloc` puts it. */
function allocatePages(bytes: number): SharedArrayBuffer {
  return new SharedArrayBuffer(bytes, { maxByteLength: bytes });
}

/** Deals ranks out in blocks; the first nodes get one more when they do not divide evenly. */
function blockOf(rank: number, size: number, nodes: number): number {
  const small = Math.floor(size / nodes);
  const inLarge = (size % nodes) * (small + 1);
  return rank < inLarge ? Math.floor(rank / (small + 1)) : (size % nodes) + Math.floor((rank - inLarge) / small);
}
