// What the all-to-all algorithms share, so that each is written once for blocks of one size and of many.
import { setting, type CollectiveCalls, type Region, type Setting, type Team } from '../../core/index.js';

/** The block that goes to each rank, and the one that comes from it. */
export interface Exchange {
  to(rank: number): Region;
  from(rank: number): Region;
}

export function equalBlocks({ size }: Team, { send, recv }: CollectiveCalls['alltoall']): Exchange {
  const bytes = recv.bytes / size;
  return { to: (rank) => send.slice(rank * bytes, bytes), from: (rank) => recv.slice(rank * bytes, bytes) };
}

export function listedBlocks({ send, recv }: CollectiveCalls['alltoallv']): Exchange {
  return { to: (rank) => send[rank], from: (rank) => recv[rank] };
}

export function keepOwnBlock({ rank }: Team, blocks: Exchange): void {
  blocks.from(rank).copyFrom(blocks.to(rank));
}

export function throttleSetting(...aliases: string[]): Setting<number> {
  const help = 'How many steps a rank starts before it waits for them.';
  return setting.integer({ help, default: 32, min: 1, max: 2 ** 30, aliases });
}
