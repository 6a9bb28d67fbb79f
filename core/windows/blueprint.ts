// The ranks of a new window describe their parts to each other, and hand their memory to those that can address it.
import { censusPlan } from '../communicators/census.js';
import type { Communicator } from '../communicators/communicator.js';
import { splitPlan } from '../communicators/creation.js';
import { typedArrayName, type TypedArray, type TypedArrayClass } from '../memory/typed-array.js';
import type { Extent } from './access.js';
import { Control } from './control.js';

/** One rank's part of a window, as this rank sees it. */
interface Part extends Extent {
  /** Present if this rank can address it and may; always for its own part, unless that is dynamic. */
  readonly data: TypedArray | undefined;
  readonly control: ArrayBufferLike | undefined;
}

/** All that the ranks have agreed on. */
export interface Blueprint {
  /** The window's own. */
  readonly comm: Communicator;
  readonly parts: readonly Part[];
  readonly numbers: readonly number[];
  /** Whether one device connects every two ranks. */
  readonly uniform: boolean;
  /** Whether any rank's device takes part in the window. */
  readonly devicesOpen: boolean;
}

export const CLASSES = [Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array]
  .map((type): TypedArrayClass => type)
  .concat(Float32Array, Float64Array, BigInt64Array, BigUint64Array);

let offers = 0;
/** Names an offer of memory by this rank. */
export const nextOffer = (): number => offers++;

export function gather(comm: Communicator, own: readonly number[], call: string): number[][] {
  return comm.collective.run(censusPlan(own, call));
}

export const classIndex = (array: TypedArray): number =>
  CLASSES.findIndex(({ name }) => name === typedArrayName(array));

/** Accepting memory blocks without progress, so each rank offers before the census and accepts after it. */
export function draw(parent: Communicator, data: TypedArray | undefined, unit: number, call: string): Blueprint {
  const { runtime } = parent.port;
  const { memory } = runtime.job;
  const comm = parent.collective.run(splitPlan(parent.collective, 0, 0, call, parent.remake))!;
  const others = comm.group.members.filter((peer) => peer !== runtime.job.rank);
  const endpoints = others.map((peer) => runtime.endpoints[peer]);
  const near = new Set(
    others.filter((peer, i) => endpoints[i].oneSided?.direct && runtime.job.sharesMemory(runtime.job.rank, peer)),
  );
  const offer = data !== undefined && near.size > 0 && memory.owns(data.buffer) ? nextOffer() : -1;
  const control =
    offer < 0 ? new ArrayBuffer(Control.bytesFor(comm.size)) : memory.allocate(Control.bytesFor(comm.size));
  for (const peer of offer < 0 ? [] : near) {
    memory.offer(peer, `window ${offer}`, data!.buffer);
    memory.offer(peer, `window control ${offer}`, control);
  }

  const isUniform = endpoints.every((endpoint) => endpoint === endpoints[0]);
  const opens = endpoints.some(({ oneSided }) => oneSided?.open !== undefined);
  const shape = data === undefined ? [Infinity, 0, 0] : [data.byteLength, data.byteOffset, classIndex(data)];
  const rows = gather(comm, [comm.port.queue.id, +isUniform, +opens, unit, offer, ...shape], call);
  const parts = rows.map(([, , , unit, offer, bytes, start, kind], rank): Part => {
    const peer = comm.group.members[rank];
    if (rank === comm.rank) return { bytes, unit, data, control };
    if (offer < 0 || !near.has(peer)) return { bytes, unit, data: undefined, control: undefined };
    const type = CLASSES[kind];
    const theirs = new type(memory.accept(peer, `window ${offer}`), start, bytes / type.BYTES_PER_ELEMENT);
    return { bytes, unit, data: theirs, control: memory.accept(peer, `window control ${offer}`) };
  });
  return {
    comm,
    parts,
    numbers: rows.map(([number]) => number),
    uniform: rows.every((row) => row[1] === 1),
    devicesOpen: rows.some((row) => row[2] === 1),
  };
}
