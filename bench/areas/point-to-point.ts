import { type Communicator, type MessageBuffer, type Mpi, type Request, waitAll } from 'tsmpi';
import { checkAndWipe, fillPattern, patternAt } from '../harness/pattern.js';
import { KIB, type Kernel, type KernelRow, MIB, PEERS, type Work } from '../row.js';

type Memory = 'ordinary' | 'alloc';

const WINDOW = 64;
const CACHE_LINE = 64;

/** Rank 0 sends and then receives; rank 1 receives and then sends. */
export function roundTrip(world: Communicator, outgoing: MessageBuffer, incoming: MessageBuffer): void {
  if (world.rank === 0) world.send(outgoing, 1, 0);
  world.recv(incoming, 1 - world.rank, 0);
  if (world.rank === 1) world.send(outgoing, 0, 0);
}

function allocate(mpi: Mpi, bytes: number, memory: Memory): Float64Array {
  return memory === 'alloc' ? mpi.alloc(Float64Array, bytes / 8) : new Float64Array(bytes / 8);
}

/** An array to send, an array to receive the other rank's into, and the check that it came. */
export function twoWay(
  mpi: Mpi,
  bytes: number,
  memory: Memory = 'ordinary',
): { outgoing: Float64Array; incoming: Float64Array; check(): boolean } {
  const outgoing = fillPattern(allocate(mpi, bytes, memory), mpi.world.rank);
  const incoming = allocate(mpi, bytes, memory);
  return { outgoing, incoming, check: () => checkAndWipe(incoming, (index) => patternAt(1 - mpi.world.rank, index)) };
}

export function pingPong(bytes: number, memory: Memory = 'ordinary'): Work {
  const kernel = (mpi: Mpi): Kernel => {
    const { world } = mpi;
    const { outgoing, incoming, check } = twoWay(mpi, bytes, memory);
    return { step: () => roundTrip(world, outgoing, incoming), check };
  };
  return { kernel, peerKernel: `pingpong:${bytes}`, operations: 2 };
}

/** Node passes a boxed number to C's memset. A plain one goes to V8, which fills shared memory a byte at a time. */
function memset(data: Uint8Array, byte: number): void {
  Buffer.prototype.fill.call(data, Object(byte));
}

function everyLineHolds(data: Uint8Array, stamp: number): boolean {
  let differences = 0;
  for (let at = 0; at < data.length; at += CACHE_LINE) differences |= data[at] ^ stamp;
  return differences === 0;
}

/** The sender writes every byte and the receiver reads every cache line, so the data has to move between cores. */
function freshPingPong(bytes: number, memory: Memory = 'ordinary'): Work {
  const kernel = (mpi: Mpi): Kernel => {
    const { world } = mpi;
    const newBytes = (): Uint8Array => (memory === 'alloc' ? mpi.alloc(Uint8Array, bytes) : new Uint8Array(bytes));
    const [outgoing, incoming] = [newBytes(), newBytes()];
    let sent = 0;
    let right = true;
    const step = (): void => {
      for (let sender = 0; sender < 2; sender++) {
        const stamp = (sent++ % 255) + 1;
        if (sender === world.rank) {
          memset(outgoing, stamp);
          world.send(outgoing, 1 - sender, 0);
        } else {
          world.recv(incoming, sender, 0);
          if (!everyLineHolds(incoming, stamp)) right = false;
        }
      }
    };
    return { step, check: () => right };
  };
  return { kernel, peerKernel: `fresh:${bytes}`, operations: 2 };
}

function exchange(bytes: number, memory: Memory = 'ordinary'): Work {
  const kernel = (mpi: Mpi): Kernel => {
    const { world } = mpi;
    const partner = 1 - world.rank;
    const { outgoing, incoming, check } = twoWay(mpi, bytes, memory);
    return { step: () => world.sendrecv(outgoing, partner, 0, incoming, partner, 0), check };
  };
  return { kernel, peerKernel: `exchange:${bytes}` };
}

/** Rank 0 starts a window of sends and rank 1 a window of receives. An empty reply ends the window. */
function messageRate(mpi: Mpi): Kernel {
  const { world } = mpi;
  const { outgoing, incoming, check } = twoWay(mpi, 8 * WINDOW);
  const data = world.rank === 0 ? outgoing : incoming;
  const slots = Array.from({ length: WINDOW }, (_, slot) => data.subarray(slot, slot + 1));
  const requests: Request[] = [];
  const reply = new Uint8Array(0);
  const sendWindow = (): void => {
    for (let slot = 0; slot < WINDOW; slot++) requests[slot] = world.isend(slots[slot], 1, 0);
    waitAll(requests);
    world.recv(reply, 1, 1);
  };
  const receiveWindow = (): void => {
    for (let slot = 0; slot < WINDOW; slot++) requests[slot] = world.irecv(slots[slot], 0, 0);
    waitAll(requests);
    world.send(reply, 0, 1);
  };
  return world.rank === 0 ? { step: sendWindow, check: () => true } : { step: receiveWindow, check };
}

const group = 'point-to-point';

const ordinaryRows: KernelRow[] = [
  { group, name: 'pingpong-8', title: '8 B ping-pong', target: 1, peers: PEERS, ...pingPong(8) },
  { group, name: 'pingpong-64k', title: '64 KiB ping-pong', target: 1, ...pingPong(64 * KIB) },
  { group, name: 'pingpong-1m', title: '1 MiB ping-pong', target: 0.7, ...pingPong(MIB) },
  { group, name: 'fresh-1m', title: '1 MiB ping-pong, written and read', target: 0.7, ...freshPingPong(MIB) },
  { group, name: 'exchange-1m', title: '1 MiB two-way exchange', ...exchange(MIB) },
  {
    group,
    name: 'rate-8',
    title: '8 B message rate, per message',
    target: 1,
    kernel: messageRate,
    peerKernel: `rate:${WINDOW}`,
    operations: WINDOW,
  },
];

function withAlloc(row: string, work: Work): KernelRow {
  const { title } = ordinaryRows.find(({ name }) => name === row)!;
  return { group, name: `alloc-${row}`, title: `${title}, \`mpi.alloc\``, peers: [], over: { row }, ...work };
}

export const pointToPointRows: KernelRow[] = [
  ...ordinaryRows,
  withAlloc('pingpong-1m', pingPong(MIB, 'alloc')),
  withAlloc('fresh-1m', freshPingPong(MIB, 'alloc')),
  withAlloc('exchange-1m', exchange(MIB, 'alloc')),
];
