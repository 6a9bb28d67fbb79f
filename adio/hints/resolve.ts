// From the hints that ranks give to the values in force on all of them.
import { MpiError, setting, type Communicator, type Info, type Setting } from '../../core/index.js';
import { refuse } from '../errors.js';
import { FIXED_AT_OPEN, hintTable, type Hints } from './table.js';

/** This rank's hints as text. It throws on this rank alone. */
export function checkHints(info: Info, call: string): Record<string, string> {
  const remedy = 'Pass an object whose values are strings, numbers or booleans.';
  if (typeof info !== 'object' || info === null || Symbol.iterator in info) {
    refuse('MPI_ERR_INFO', `The hints are ${MpiError.show(info)}.`, remedy, call);
  }
  const entries = Object.entries(info).map(([key, value]) => {
    if (['string', 'number', 'boolean'].includes(typeof value)) return [key, String(value)];
    return refuse('MPI_ERR_INFO', `The hint ${MpiError.show(key)} is ${MpiError.show(value)}.`, remedy, call);
  });
  return Object.fromEntries(entries) as Record<string, string>;
}

/** Collective. The hints of a file that is being opened. */
export function hintsAtOpen(comm: Communicator, given: Record<string, string>, ofDriver: Info, call: string): Hints {
  const generic = Object.entries(hintTable()).map(([key, hint]) => [key, hint.default]);
  const defaults = { ...Object.fromEntries(generic), ...ofDriver } as Hints;
  return Object.assign(defaults, agreed(comm, given, defaults, call));
}

/** Collective. The changes that `setInfo` or `setView` makes to the hints in force. */
export function changedHints(
  comm: Communicator,
  given: Record<string, string>,
  hints: Hints,
  call: string,
): Partial<Hints> {
  const changes = Object.entries(agreed(comm, given, hints, call));
  return Object.fromEntries(changes.filter(([key]) => !FIXED_AT_OPEN.includes(key)));
}

/** A hint that any rank gives holds for all, and a key that is not known is dropped. It throws on all or none. */
function agreed(comm: Communicator, given: Record<string, string>, known: Hints, call: string): Partial<Hints> {
  const values: Partial<Hints> = {};
  for (const [key, text] of comm.allgatherValue(given).flatMap(Object.entries<string>)) {
    if (!Object.hasOwn(known, key)) continue;
    const hint = hintTable()[key] ?? hintLike(known[key]);
    const value = hint.parse(text);
    if (value === undefined) {
      refuse('MPI_ERR_INFO_VALUE', `The hint ${key} is ${MpiError.show(text)}.`, `Give ${hint.expects}.`, call);
    }
    if ((values[key] ??= value) !== value) {
      const problem = `The hint ${key} is ${values[key]} on one rank and ${value} on another.`;
      refuse('MPI_ERR_NOT_SAME', problem, 'Give it one value.', call);
    }
  }
  return values;
}

function hintLike(value: string | number | boolean): Setting<string | number | boolean> {
  if (typeof value === 'string') return setting.text({ help: '', default: value });
  if (typeof value === 'boolean') return setting.boolean({ help: '', default: value });
  return setting.integer({ help: '', default: value, min: -1, max: Number.MAX_SAFE_INTEGER });
}
