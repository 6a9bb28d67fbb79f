import type { Job, SharedMemory } from '../../../core/index.js';
import { PeerDoorbell, PipeDoorbell } from '../linux/doorbell.js';
import { joinHost, openHouse, type Address } from '../linux/host-memory.js';
import { createPipe } from '../linux/libc.js';
import { reachPhase, seatedJob, takeCore, threadMemory } from '../threads/job.js';
import { Mailbox } from '../threads/mailbox.js';
import { Phase, Word, wordOf, type Seat, type Ticket } from '../threads/ticket.js';

type Exchange = Job['exchange'];

/** Joins a job that `tsmpi run` or `launch` spread over processes. It resolves once all ranks have. */
export async function joinProcesses(seat: Seat): Promise<Job> {
  const { ticket } = seat;
  const { groupOf, ownProcess, secret } = ticket.spread!;
  const group = [...groupOf.keys()].filter((peer) => groupOf[peer] === groupOf[ticket.rank]);
  const exchange: Exchange = (text) => seat.exchange!(text);
  const crowded = takeCore(ticket);
  const mailbox = ownProcess ? undefined : new Mailbox(ticket, group);
  reachPhase(ticket, Phase.Joined);

  return {
    ...seatedJob(seat),
    memory: await (mailbox ? shareAsThreads(ticket, mailbox, exchange) : shareAsProcesses(ticket, group, exchange)),
    crowded,
    sharesMemory: (a, b) => groupOf[a] === groupOf[b],
    exchange,
    secret: () => secret.slice(),
    leave() {
      mailbox?.close();
      reachPhase(ticket, Phase.Left);
    },
  };
}

async function shareAsProcesses({ rank }: Ticket, group: number[], exchange: Exchange): Promise<SharedMemory> {
  const texts = await exchange(JSON.stringify(openHouse()));
  return joinHost(rank, new Map(group.map((peer) => [peer, JSON.parse(texts[peer]) as Address])));
}

async function shareAsThreads(ticket: Ticket, mailbox: Mailbox, exchange: Exchange): Promise<SharedMemory> {
  const { rank, records } = ticket;
  // The pipe is never closed: a late ring would write to whatever got its descriptor next.
  const [readEnd, writeEnd] = createPipe();
  const writeEnds = await exchange(String(writeEnd));
  return threadMemory(mailbox, (peer) =>
    peer === rank
      ? new PipeDoorbell(records, wordOf(peer, Word.Doorbell), readEnd)
      : new PeerDoorbell(records, wordOf(peer, Word.Doorbell), Number(writeEnds[peer])),
  );
}
