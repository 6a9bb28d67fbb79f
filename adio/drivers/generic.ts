// What every driver does unless it says otherwise.
import { constants } from 'node:fs';
import type { CollectiveAccess, Driver, DriverFile, FileContext, FileDomain } from '../../core/index.js';
import { override } from '../system/calls.js';

const { O_CREAT, O_EXCL, O_RDWR } = constants;
const ZEROS_AT_ONCE = 2 ** 20;
/** Runs of this size reach the disk as fast from where they are as through an aggregator. */
const LONG_RUN = 256 * 1024;

/** Opens a file on all ranks, as a driver wants it. */
export function openWith(driver: Driver, context: FileContext): DriverFile {
  const generic = (flags: number): number => openTogether(context, flags);
  const descriptor = driver.open ? driver.open(context, generic) : generic(context.flags);
  const file = genericFile(context, descriptor);
  try {
    // This is where a directory is refused. It is a step of its own, since `adapt` may communicate.
    context.together(() => context.comm.rank === 0 && context.system.stat(descriptor));
    return context.together(() => override(file, driver.adapt?.(file, context, descriptor) ?? {}));
  } catch (error) {
    context.system.close(descriptor);
    throw error;
  }
}

/** Rank 0 creates the file if `flags` say so, and then the others open it. Of `O_CREAT`, they keep what `kept` has. */
export function openTogether({ comm, path, system, together }: FileContext, flags: number, kept = 0): number {
  let descriptor: number | undefined;
  try {
    if (flags & O_CREAT) together(() => comm.rank === 0 && (descriptor = system.open(path, flags)));
    return together(() => (descriptor ??= system.open(path, flags & (~(O_CREAT | O_EXCL) | kept))));
  } catch (error) {
    if (descriptor !== undefined) system.close(descriptor);
    throw error;
  }
}

function genericFile(context: FileContext, descriptor: number): DriverFile {
  const { comm, flags, hints, system } = context;
  const file: DriverFile = {
    read(into, offset) {
      let done = 0;
      for (let step = 1; step > 0 && done < into.length; done += step) {
        step = system.read(descriptor, done === 0 ? into : into.subarray(done), offset + done);
      }
      return done;
    },
    write(from, offset) {
      for (let done = 0; done < from.length;) {
        const step = system.write(descriptor, done === 0 ? from : from.subarray(done), offset + done);
        if (step === 0) throw new Error(`a write at byte ${offset + done} that took nothing`);
        done += step;
      }
    },
    start: system.start && ((transfer) => system.start!(descriptor, transfer)),
    size: () => system.stat(descriptor).size,
    resize(bytes) {
      if (comm.rank === 0) system.truncate(descriptor, bytes);
    },
    preallocate(bytes) {
      if (comm.rank === 0 && bytes > 0 && !system.allocate(descriptor, bytes)) allocateByWriting(file, bytes);
    },
    sync: () => system.sync(descriptor),
    close: () => system.close(descriptor),
    coherently: (_operation, access) => access(),
    aggregates: ({ interleaved, bytes, runs }) => interleaved && bytes / runs < LONG_RUN,
    domains: (access) => evenDomains(access, hints.striping_unit as number, hints.romio_min_fdomain_size as number),
    callCost: 8192,
    rewritesHoles: (flags & O_RDWR) !== 0,
    boundary: 0,
  };
  return file;
}

/** Writes back what is there, which fills the holes of a sparse file, and zeros beyond. */
function allocateByWriting(file: DriverFile, bytes: number): void {
  const buffer = new Uint8Array(Math.min(bytes, ZEROS_AT_ONCE));
  for (let offset = file.rewritesHoles ? 0 : file.size(); offset < bytes; offset += buffer.length) {
    const part = buffer.subarray(0, Math.min(buffer.length, bytes - offset));
    if (file.rewritesHoles) part.fill(0, file.read(part, offset));
    file.write(part, offset);
  }
}

/** Equal consecutive shares, whose inner edges move to the nearest multiple of `unit` unless that is 0. */
export function evenDomains({ start, end, aggregators }: CollectiveAccess, unit: number, least: number): FileDomain[] {
  const share = Math.max(Math.ceil((end - start) / aggregators.length), least);
  const edge = (i: number): number => {
    if (i === 0) return start;
    if (i === aggregators.length) return end;
    const even = start + i * share;
    return Math.max(start, Math.min(end, unit > 0 ? Math.round(even / unit) * unit : even));
  };
  return aggregators.map((aggregator, i) => ({ aggregator, start: edge(i), end: edge(i + 1) }));
}
