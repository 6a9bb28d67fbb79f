// The memory that the processes of a host share. All of it is in files without a path, which a peer opens through
// /proc/PID/fd, so that nothing is left behind however the job ends.
import { constants, ftruncateSync, openSync, readlinkSync } from 'node:fs';
import { MpiError, native, type Doorbell, type SharedMemory } from '../../../core/index.js';
import { PeerDoorbell, PipeDoorbell } from './doorbell.js';
import { Heap, type Location } from './heap.js';
import { Letterbox } from './letterbox.js';
import { createMemoryFile, createPipe, mapFile, PAGE_BYTES } from './libc.js';

const { O_APPEND, O_NONBLOCK, O_RDWR, O_WRONLY } = constants;

/** What a neighbour needs to reach a rank: its process and three of its descriptors. */
export type Address = [pid: number, heap: number, letters: number, bell: number];

/** Makes this rank's files. They stay open for as long as the process lives. */
export function openHouse(): Address {
  const heap = createMemoryFile('heap');
  ftruncateSync(heap, PAGE_BYTES);
  // The end for writing stays open, or the pipe would read as closed. /proc may number processes in its own way.
  return [Number(readlinkSync('/proc/self')), heap, createMemoryFile('letters'), createPipe()[0]];
}

function reach(peer: number, [pid, heap, letters, bell]: Address): Address {
  const open = (descriptor: number, flags: number): number => openSync(`/proc/${pid}/fd/${descriptor}`, flags);
  try {
    return [pid, open(heap, O_RDWR), open(letters, O_WRONLY | O_APPEND), open(bell, O_RDWR | O_NONBLOCK)];
  } catch (cause) {
    const problem = `The memory of rank ${peer}, on this host, cannot be reached: ${(cause as Error).message}.`;
    const remedy = "If that rank is alive, let the job's processes read each other's /proc/PID/fd.";
    throw new MpiError('MPI_ERR_OTHER', problem, remedy, { call: 'init', cause });
  }
}

/** Joins the ranks of a host, given by ascending rank. Each must have done so before any of them exits. */
export function joinHost(rank: number, addresses: ReadonlyMap<number, Address>): SharedMemory {
  const ranks = [...addresses.keys()];
  const files = new Map([...addresses].map(([peer, at]) => [peer, peer === rank ? at : reach(peer, at)]));
  const heap = new Heap(rank, (peer) => files.get(peer)![1]);
  const letterbox = new Letterbox<Location>(rank, (peer) => files.get(peer)![2]);
  const doorbells = new Map<number, Doorbell>();
  for (const [peer, [, file, , pipe]] of files) {
    const words = new Int32Array(native.view(mapFile(file, 0, PAGE_BYTES), 4));
    doorbells.set(peer, new (peer === rank ? PipeDoorbell : PeerDoorbell)(words, 0, pipe));
  }

  return {
    ranks,
    allocate: (bytes) => heap.allocate(bytes),
    owns: (buffer) => heap.owns(buffer),
    offer: (peer, name, buffer) => letterbox.post(peer, `offer ${name}`, heap.lend(buffer)),
    accept: (peer, name) => heap.hold(letterbox.take(peer, `offer ${name}`)),
    segment(name, bytes) {
      if (rank !== ranks[0]) return heap.hold(letterbox.take(ranks[0], `segment ${name}`));
      const buffer = heap.allocate(bytes, PAGE_BYTES);
      for (const peer of ranks.slice(1)) letterbox.post(peer, `segment ${name}`, heap.lend(buffer));
      return buffer;
    },
    doorbellOf: (peer) => doorbells.get(peer)!,
  };
}
