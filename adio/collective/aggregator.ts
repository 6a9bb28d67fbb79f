import { Region, type PoolBlock, type RequestScript } from '../../core/index.js';
import { sieveReach } from '../independent.js';
import { buffers, type Purpose } from '../storage.js';
import { copyStream, Runs } from '../views/runs.js';
import { cover } from './coverage.js';
import type { Round, Rounds } from './rounds.js';

/** Moves an aggregator's window between its buffer and the file, in as few calls as it can. It never throws. */
export function* serveWindow(
  rounds: Rounds,
  { pieces, wanted }: Round,
  buffer: PoolBlock,
  purpose: Purpose,
): RequestScript {
  const { file, access } = rounds;
  const { operation, background } = access;
  const present = wanted.filter((runs) => runs.bytes > 0);
  if (present.length === 0 || rounds.failure) return;
  const { origin } = pieces[rounds.place];
  // During a nonblocking call other writes may land in the holes. During a blocking one, every rank is in the call.
  const { edges, holes } = cover(present, operation === 'write' && background ? 0 : sieveReach(file, operation));
  let patched: PoolBlock | undefined;
  const stretch = (i: number): Region => {
    const { memory, at } = patched ?? buffer;
    return Region.over(memory.u8, at + edges[i] - origin, edges[i + 1] - edges[i]);
  };
  try {
    if (holes && operation === 'write') {
      patched = buffers().take(edges.at(-1)! - origin);
      for (let i = 0; i < edges.length; i += 2) file.storage.fetch(stretch(i), edges[i], purpose);
      for (const runs of present) copyStream(runs.within(patched, origin), runs.within(buffer, origin));
    }
    for (let i = 0; i < edges.length; i += 2) {
      const memory = stretch(i);
      const moved = yield* file.storage.move(
        operation,
        memory,
        Runs.single(edges[i], memory.bytes),
        purpose,
        background,
      );
      if (moved < memory.bytes) throw new Error(`an end at byte ${edges[i] + moved}, having been longer a moment ago`);
    }
  } catch (error) {
    rounds.fail(error);
  }
  if (patched) buffers().give(patched);
}
