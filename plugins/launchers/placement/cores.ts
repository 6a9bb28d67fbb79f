// Binds a rank's thread to a core. The threads that compile and collect garbage stay free to use any.
import { access, readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { MpiError, native } from '../../../core/index.js';
import type { PlacementSettings } from './settings.js';

/** The cores that this thread may run on, in the kernel's form: `0-3,8`. */
function allowedList(): string {
  if (process.platform !== 'linux') {
    const problem = `Binding and showing cores need Linux, and this is ${process.platform}.`;
    throw new MpiError('MPI_ERR_OTHER', problem, 'Unset placement.bind and placement.showCores.', { call: 'init' });
  }
  return /^Cpus_allowed_list:\s*(\S+)/m.exec(readFileSync('/proc/thread-self/status', 'latin1'))![1];
}

function expand(list: string): number[] {
  return list.split(',').flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
  });
}

function siblingsOf(core: number): number[] {
  try {
    return expand(readFileSync(`/sys/devices/system/cpu/cpu${core}/topology/thread_siblings_list`, 'latin1'));
  } catch {
    return [core]; // A container may hide /sys.
  }
}

/** The allowed cores, with one hardware thread of each physical core before the second of any. */
function coresInTurn(): number[] {
  const allowed = new Set(expand(allowedList()));
  const earlier = (core: number): number => siblingsOf(core).filter((one) => one < core && allowed.has(one)).length;
  const turns = new Map([...allowed].map((core) => [core, earlier(core)]));
  return [...allowed].sort((a, b) => turns.get(a)! - turns.get(b)!);
}

function bindThread(core: number): void {
  // This starts Node's thread pool, if nothing has yet, which would otherwise inherit the one core.
  access('/', () => undefined);
  const mask = new BigUint64Array(Math.floor(core / 64) + 1);
  mask[mask.length - 1] = 1n << BigInt(core % 64);
  const setAffinity = native.bind<(thread: number, bytes: number, mask: BigUint64Array) => number>(
    'int sched_setaffinity(int thread, size_t bytes, void *mask)',
  );
  if (setAffinity(0, mask.byteLength, mask) === 0) return;
  const problem = `Binding to core ${core} failed with ${native.lastError()}.`;
  throw new MpiError('MPI_ERR_OTHER', problem, 'Run without binding.', { call: 'init' });
}

/**
 * Binds this thread and shows its cores, if the settings ask for that. Whether ranks outnumber cores must be judged
 * before. `place` counts the ranks before this one that inherited the same cores.
 */
export function settleOnCores(settings: PlacementSettings, rank: number, place: number): void {
  if (settings.bind) {
    const cores = coresInTurn();
    bindThread(cores[place % cores.length]);
  }
  if (settings.showCores) console.error(`tsmpi: rank ${rank} on ${hostname()} may run on cores ${allowedList()}`);
}
