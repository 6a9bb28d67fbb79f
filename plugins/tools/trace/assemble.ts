// Merges the ranks' parts into a trace, in memory that does not grow with the length of the job.
import { closeSync, openSync, renameSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { threadId } from 'node:worker_threads';
import { MpiError } from '../../../core/index.js';
import { EventWriter } from './event-writer.js';
import { TRACE_VERSION } from './format.js';
import { inTimeOrder, PartReader } from './part-reader.js';
import { partOf, partsOf } from './parts.js';
import { PARTS_VERSION, type Failure, type RankFacts } from './records.js';
import { Replay } from './replay.js';

function readParts(file: string): { readers: PartReader[]; job: RankFacts } {
  const first = new PartReader(file, 0);
  if (first.facts.version !== PARTS_VERSION) {
    const problem = `The records in ${partsOf(file)} are empty, or come from another version of tsmpi.`;
    throw new MpiError('MPI_ERR_IO', problem, 'Trace the job again.');
  }
  const job = first.facts as RankFacts;
  return { job, readers: Array.from({ length: job.size }, (_, rank) => (rank ? new PartReader(file, rank) : first)) };
}

function warningOf({ rank, facts }: PartReader): string[] {
  if (facts.first === undefined) return [`Rank ${rank} left no records.`];
  return facts.gaveUp ? [`Rank ${rank} stopped tracing: ${facts.gaveUp}.`] : [];
}

/**
 * Writes the trace, and pauses after each piece. The file appears only when it is whole; the parts stay.
 * @param seen - A failure that the caller saw from outside the ranks.
 */
export function* assemble(file: string, seen?: Failure): Generator<void> {
  const { readers, job } = readParts(file);
  const failure = seen ?? readers.flatMap(({ facts }) => facts.failure ?? []).sort((a, b) => a.date - b.date)[0];
  const header = {
    version: TRACE_VERSION,
    program: job.program,
    started: new Date(job.date).toISOString(),
    nodes: readers.map(({ facts }) => facts.node ?? 0),
    failure: failure?.text,
    warnings: readers.flatMap(warningOf),
  };
  // Several ranks may fail, and merge, at once.
  const draft = partOf(file, process.pid * 1000 + threadId, 'draft');
  const descriptor = openSync(draft, 'w');
  try {
    const zero = readers.reduce((least, { time }) => Math.min(least, time - 1), job.first.at);
    const hosts = readers.map(({ facts }) => facts.host ?? '');
    const out = new EventWriter(descriptor, zero, header, hosts);
    const replay = new Replay(out);
    let last = zero;
    for (const record of inTimeOrder(readers)) {
      replay.take(record);
      last = record.time;
      if (out.full) yield out.flush();
    }
    // If nobody knows when the job died, the calls that were stuck get enough length to be seen.
    const failedAt =
      failure === undefined ? last + (last - zero) / 20 : job.first.at + (failure.date - job.date) * 1000;
    replay.finish(last, readers, Math.max(failedAt, last + 1));
    out.end();
  } finally {
    closeSync(descriptor);
  }
  renameSync(draft, file);
}

/** The same, leaving the event loop free between the pieces. */
export async function assembleAsync(file: string, seen?: Failure): Promise<void> {
  for (const piece of assemble(file, seen)) await setImmediate(piece);
}
