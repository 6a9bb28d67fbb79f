// A folder of checkpoints, named for their steps: step-100.npy, step-200.npy and so on.
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Communicator } from 'tsmpi';

export const checkpointPath = (folder: string, step: number): string => join(folder, `step-${step}.npy`);

/** Collective. The latest step up to `limit` that was saved, or 0. It makes the folder if there is none. */
export function latestCheckpoint(comm: Communicator, folder: string, limit: number): number {
  let latest = 0;
  // Rank 0 looks for all, so that they cannot disagree.
  if (comm.rank === 0) {
    mkdirSync(folder, { recursive: true });
    const steps = readdirSync(folder).map((name) => Number(/^step-(\d+)\.npy$/.exec(name)?.[1]));
    latest = Math.max(0, ...steps.filter((step) => step <= limit));
  }
  return comm.bcastValue(latest);
}
