// Reads the arguments of each collective call.
import { IN_PLACE, Op, Region, ROOT } from '../../../../core/index.js';
import type { MessageBuffer, MixedBuffer, TypedBuffer, VaryingBuffer } from '../../../../core/index.js';

/** A rank's view of the communicator. */
interface Seat {
  readonly rank: number;
  readonly size: number;
  readonly inter: boolean;
  /** How many ranks it sends to, and how many it receives from. */
  readonly targets: number;
  readonly sources: number;
}

/** One side of a call. */
export interface Side {
  /** One block that stands for all, or one for each rank. */
  readonly blocks: Block | readonly Block[];
  /** The memory that it occupies. There is none for `IN_PLACE`. */
  readonly regions: readonly Region[];
}

type Block = Pick<Region, 'type' | 'bytes'>;

export interface Reading {
  readonly send?: Side;
  readonly recv?: Side;
  readonly root?: unknown;
  readonly op?: string;
}

type Cut = (buffer: unknown, blocks: number) => Side;
type Reader = (args: readonly unknown[], seat: Seat) => Reading;

const regionOf = (buffer: unknown): Region => Region.of(buffer as MessageBuffer, 'check');
const sideOf = (regions: Region[]): Side => ({ blocks: regions, regions });

const whole: Cut = (buffer) => {
  const region = regionOf(buffer);
  return { blocks: region, regions: [region] };
};

/** An explicit count is that of one block. */
const equal: Cut = (buffer, blocks) => {
  const count = ArrayBuffer.isView(buffer) ? undefined : (buffer as TypedBuffer).count;
  const region = regionOf(count === undefined ? buffer : { ...(buffer as TypedBuffer), count: count * blocks });
  return { blocks: { type: region.type, bytes: region.bytes / (blocks || 1) }, regions: [region] };
};

const blockAt = (data: unknown, type: Region['type'], count: number, offset: number): Region =>
  regionOf({ data, type, count, offset: count * type.size === 0 ? 0 : offset });

const varying: Cut = (buffer) => {
  const { data, counts, displs, offset = 0 } = buffer as VaryingBuffer;
  const { type } = regionOf({ data, type: (buffer as VaryingBuffer).type, count: 0 });
  let end = 0;
  const startOf = (count: number, i: number): number => displs?.[i] ?? (end += count) - count;
  return sideOf(Array.from(counts, (count, i) => blockAt(data, type, count, offset + startOf(count, i) * type.extent)));
};

const mixed: Cut = (buffer) => {
  const { data, types, counts, displs } = buffer as MixedBuffer;
  return sideOf(types.map((type, i) => blockAt(data, type, counts[i], displs[i])));
};

function opName(op: unknown = Op.SUM): string {
  if (!(op instanceof Op)) return 'a function';
  return op.name === 'user' ? `a ${op.commutative ? '' : 'non-'}commutative operator of the program's` : op.name;
}

/** The part of the other side that `IN_PLACE` stands for. */
function placeIn({ blocks }: Side, rank?: number): Side {
  return { blocks: rank !== undefined && Array.isArray(blocks) ? blocks[rank] : blocks, regions: [] };
}

function rolesOf(root: unknown, { inter, rank }: Seat): [isRoot: boolean, isMember: boolean] {
  return inter ? [root === ROOT, (root as number) >= 0] : [root === rank, true];
}

/** A gather as it is, and a scatter with its sides swapped. */
function toRoot(cut: Cut, one: unknown, all: unknown, root: unknown, seat: Seat): Reading {
  const [isRoot, isMember] = rolesOf(root, seat);
  const recv = isRoot ? cut(all, seat.sources) : undefined;
  return { root, recv, send: !isMember ? undefined : one === IN_PLACE ? placeIn(recv!, seat.rank) : whole(one, 1) };
}

const gather =
  (cut: Cut): Reader =>
  ([one, all, root = 0], seat) =>
    toRoot(cut, one, all, root, seat);

const scatter =
  (cut: Cut): Reader =>
  ([all, one, root = 0], seat) => {
    const { send, recv } = toRoot(cut, one, all, root, seat);
    return { root, send: recv, recv: send };
  };

const exchange =
  (cutSend: Cut, cutRecv: Cut): Reader =>
  ([from, to], { rank, targets, sources }) => {
    const recv = cutRecv(to, sources);
    return {
      recv,
      send: from === IN_PLACE ? placeIn(recv, cutSend === whole ? rank : undefined) : cutSend(from, targets),
    };
  };

const reduction: Reader = (args, seat) => ({ ...exchange(whole, whole)(args, seat), op: opName(args[2]) });

function reduceScatter(from: unknown, to: unknown, counts: unknown, op: unknown, seat: Seat): Reading {
  const inPlace = from === IN_PLACE || from === to;
  const { regions } = (counts === undefined ? equal : whole)(inPlace ? to : from, seat.size);
  const [{ type, bytes }] = regions;
  const pieces = counts ? Array.from(counts as number[], (count) => ({ type, bytes: count * type.size })) : undefined;
  // The sides of an intercommunicator need agree only on the total.
  const blocks = seat.inter || pieces === undefined ? { type, bytes } : pieces;
  const own = Array.isArray(blocks) ? blocks[seat.rank] : blocks;
  return {
    op: opName(op),
    send: { blocks, regions },
    recv: { blocks: own, regions: inPlace ? regions : [regionOf(to)] },
  };
}

const nothing: Reader = () => ({});
const rootedValue: Reader = ([, root = 0]) => ({ root });
const reducedValue: Reader = ([, op]) => ({ op: opName(op) });

/** By the name of the blocking call. */
export const READERS: Readonly<Record<string, Reader>> = {
  barrier: nothing,
  bcast([buffer, root = 0], seat) {
    const [isRoot, isMember] = rolesOf(root, seat);
    return isRoot ? { root, send: whole(buffer, 1) } : { root, recv: isMember ? whole(buffer, 1) : undefined };
  },
  gather: gather(equal),
  gatherv: gather(varying),
  scatter: scatter(equal),
  scatterv: scatter(varying),
  allgather: exchange(whole, equal),
  allgatherv: exchange(whole, varying),
  alltoall: exchange(equal, equal),
  alltoallv: exchange(varying, varying),
  alltoallw: exchange(mixed, mixed),
  reduce: ([from, to, op, root = 0], seat) => ({ ...toRoot(whole, from, to, root, seat), op: opName(op) }),
  allreduce: reduction,
  scan: reduction,
  exscan: reduction,
  reduceScatter: ([from, to, counts, op], seat) => reduceScatter(from, to, counts, op, seat),
  reduceScatterBlock: ([from, to, op], seat) => reduceScatter(from, to, undefined, op, seat),
  bcastValue: rootedValue,
  gatherValue: rootedValue,
  scatterValue: rootedValue,
  reduceValue: ([, op, root = 0]) => ({ op: opName(op), root }),
  allreduceValue: reducedValue,
  scanValue: reducedValue,
  exscanValue: reducedValue,
  neighborAllgather: exchange(whole, equal),
  neighborAllgatherv: exchange(whole, varying),
  neighborAlltoall: exchange(equal, equal),
  neighborAlltoallv: exchange(varying, varying),
  neighborAlltoallw: exchange(mixed, mixed),
  createIntercomm: ([leader]) => ({ root: leader }),
  ...Object.fromEntries(
    `allgatherValue alltoallValue neighborAllgatherValue neighborAlltoallValue dup split splitByNode create merge sub
     createCart createGraph createDistGraph createDistGraphAdjacent`
      .split(/\s+/)
      .map((name) => [name, nothing]),
  ),
};
