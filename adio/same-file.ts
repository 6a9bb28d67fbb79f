// Ranks that opened different files would scatter each other's data among them, since any rank may write for another.
import { realpathSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { MpiError, type Communicator } from '../core/index.js';
import { refuse } from './errors.js';

/** The same text for all names of a file on one host, or undefined if that cannot be told. */
function identityOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    return stats ? `${stats.dev} ${stats.ino}` : join(realpathSync(dirname(path)), basename(path));
  } catch {
    return undefined;
  }
}

/** Collective. Only ranks of one host are compared, since hosts may mount a file system in different places. */
export function checkSameFile(comm: Communicator, path: string, call: string): void {
  const paths = comm.allgatherValue(path);
  if (paths.every((other) => other === path)) return;
  const all = comm.allgatherValue({ host: hostname(), identity: identityOf(path) });
  const firsts = new Map<string, number>();
  for (const [rank, { host, identity }] of all.entries()) {
    if (identity === undefined) continue;
    const first = firsts.get(host) ?? rank;
    firsts.set(host, first);
    if (identity === all[first].identity || paths[rank] === paths[first]) continue;
    const problem = `Rank ${first} opens ${MpiError.show(paths[first])}, and rank ${rank} another file, ${MpiError.show(paths[rank])}.`;
    refuse('MPI_ERR_NOT_SAME', problem, 'Name one file on all ranks, or open a file for each on mpi.self.', call);
  }
}
