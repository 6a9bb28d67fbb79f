import { availableParallelism, hostname } from 'node:os';
import { isSharedArrayBuffer } from 'node:util/types';
import type { Doorbell, Job, SharedMemory } from '../../../core/index.js';
import { AtomicDoorbell } from './doorbell.js';
import { settleOnCores } from '../placement/cores.js';
import { readPlacement } from '../placement/settings.js';
import { weighed } from './ballast.js';
import { Mailbox } from './mailbox.js';
import { Phase, SECRET_WORDS, Word, wordOf, type Seat, type Ticket } from './ticket.js';

/** Joins a job whose ranks are threads of this process. It returns once all of them have. */
export function joinThreads(seat: Seat): Job {
  const { ticket } = seat;
  const { rank, size, records } = ticket;
  const ranks = Array.from({ length: size }, (_, peer) => peer);

  const crowded = takeCore(ticket);
  const mailbox = new Mailbox(ticket, ranks);
  reachPhase(ticket, Phase.Joined);
  for (const peer of ranks) Atomics.wait(records, wordOf(peer, Word.Phase), Phase.Started);

  return {
    ...seatedJob(seat),
    memory: threadMemory(mailbox, (peer) => new AtomicDoorbell(records, wordOf(peer, Word.Doorbell))),
    crowded,
    sharesMemory: () => true,
    async exchange(text) {
      if (rank !== 0) mailbox.post(0, 'text', text);
      return mailbox.broadcast('texts', () => ranks.map((peer) => (peer === 0 ? text : mailbox.take(peer, 'text'))));
    },
    secret: () => drawSecret(records),
    leave() {
      mailbox.close();
      reachPhase(ticket, Phase.Left);
    },
  };
}

/** Binds a rank of a job on this machine, if asked, and says whether the ranks outnumber the cores that they share. */
export function takeCore({ rank, size, nodeOf, choices }: Ticket): boolean {
  const crowded = size > availableParallelism();
  // The ranks of a node get neighbouring cores.
  const place = nodeOf.filter((node, peer) => node < nodeOf[rank] || (node === nodeOf[rank] && peer < rank)).length;
  settleOnCores(readPlacement(choices), rank, place);
  return crowded;
}

/** The members of a job that follow from a rank's seat alone. */
export function seatedJob(
  seat: Seat,
): Pick<Job, 'rank' | 'size' | 'choices' | 'nodeOf' | 'hostOf' | 'watchOver' | 'abort'> {
  const { rank, size, choices, nodeOf } = seat.ticket;
  return {
    rank,
    size,
    choices,
    nodeOf: (peer) => nodeOf[peer],
    hostOf: () => hostname(),
    watchOver: seat.watchOver,
    abort: (code, reason) => seat.abort(code, reason),
  };
}

export function reachPhase({ rank, records }: Ticket, phase: Phase): void {
  Atomics.store(records, wordOf(rank, Word.Phase), phase);
  Atomics.notify(records, wordOf(rank, Word.Phase));
}

/** The memory of the threads that a mailbox connects. */
export function threadMemory(mailbox: Mailbox, createDoorbell: (peer: number) => Doorbell): SharedMemory {
  const doorbells = new Map(mailbox.ranks.map((peer) => [peer, createDoorbell(peer)]));
  return {
    ranks: mailbox.ranks,
    allocate: (bytes) => weighed(new SharedArrayBuffer(bytes)),
    owns: isSharedArrayBuffer,
    offer: (peer, name, buffer) => mailbox.post(peer, `offer ${name}`, buffer),
    accept: (peer, name) => weighed(mailbox.take(peer, `offer ${name}`)),
    segment: (name, bytes) => mailbox.broadcast(`segment ${name}`, () => allocatePages(bytes)),
    doorbellOf: (peer) => doorbells.get(peer)!,
  };
}

/** V8 maps a growable buffer page by page, whereas a plain one starts wherever `calloc` puts it. */
function allocatePages(bytes: number): SharedArrayBuffer {
  return new SharedArrayBuffer(bytes, { maxByteLength: bytes });
}

/** Draws the secret on first use, since node:crypto is slow to load. For each word, the first rank to offer one wins. */
function drawSecret(records: Int32Array): Uint8Array {
  const words = crypto.getRandomValues(new Int32Array(SECRET_WORDS)).map((drawn, index) => {
    const offer = drawn || 1;
    return Atomics.compareExchange(records, wordOf(0, Word.Secret) + index, 0, offer) || offer;
  });
  return new Uint8Array(words.buffer);
}
