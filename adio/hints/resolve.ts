// From the hints that ranks, the hints file and the environment give, to the values in force on all ranks. Every rank
// sees all that was given and settles it in the same way, so what is sent never depends on the keys that a rank holds.
import { libraryHostOf, MpiError, setting } from '../../core/index.js';
import type { Communicator, Driver, LibraryHost, Info, Settings } from '../../core/index.js';
import { together } from '../agreement.js';
import { refuse } from '../errors.js';
import { kernelsOf } from '../kernels/choice.js';
import { valueOf, type HintValue, type Offer } from './offer.js';
import { sourcesOf, type OutsideHints } from './sources.js';
import { FIXED_AT_OPEN, hintTable, SHORTHANDS, type Hints } from './table.js';

type Given = Record<string, string>;
type Values = Record<string, HintValue>;

/** For each open file, the hints that can no longer change. */
const fixedOf = new WeakMap<Hints, ReadonlySet<string>>();
const warned = new Set<string>();

/** This rank's hints as text. It throws on this rank alone. */
export function checkHints(info: Info, call: string): Given {
  const remedy = 'Pass an object whose values are strings, numbers or booleans.';
  if (typeof info !== 'object' || info === null || Symbol.iterator in info) {
    refuse('MPI_ERR_INFO', `The hints are ${MpiError.show(info)}.`, remedy, call);
  }
  const entries = Object.entries(info).map(([key, value]) => {
    if (['string', 'number', 'boolean'].includes(typeof value)) return [key, String(value)];
    return refuse('MPI_ERR_INFO', `The hint ${MpiError.show(key)} is ${MpiError.show(value)}.`, remedy, call);
  });
  return Object.fromEntries(entries) as Given;
}

/** Collective. The hints of a file that is being opened. */
export function hintsAtOpen(comm: Communicator, path: string, given: Given, driver: Driver, call: string): Hints {
  const host = libraryHostOf(comm, call);
  const declared = { ...hintTable(), ...driver.hints };
  const outside = together(comm, path, call, () => comm.rank === 0 && outsideValues(host, path, declared, call));
  const [below, above] = comm.bcastValue(outside) as Values[];
  const hints = {
    ...Object.fromEntries(Object.entries(declared).map(([key, hint]) => [key, hint.default])),
    ...driver.defaultHints?.(host.nodes),
    ...below,
    ...agreed(comm, given, declared, call),
    ...above,
  } as Hints;
  fixedOf.set(hints, new Set([...FIXED_AT_OPEN, ...Object.keys({ ...driver.hints, ...above })]));
  return hints;
}

/** Collective. The changes that `setInfo` or `setView` makes to the hints in force. */
export function changedHints(comm: Communicator, given: Given, hints: Hints, call: string): Partial<Hints> {
  const changes = Object.entries(agreed(comm, given, hintTable(), call));
  return Object.fromEntries(changes.filter(([key]) => !fixedOf.get(hints)!.has(key)));
}

/** Lists the hints of a file that has just been opened, if the settings ask for that. */
export function displayHints(comm: Communicator, host: LibraryHost, path: string, hints: Values): void {
  if (comm.rank !== 0 || !sourcesOf(host)?.showHints) return;
  const lines = Object.entries(hints).map(([key, value]) => `tsmpi:   ${key} = ${value}`);
  console.error([`tsmpi: The hints of ${path}:`, ...lines.sort()].join('\n'));
}

/** A hint that any rank gives holds for all. It throws on all or none. */
function agreed(comm: Communicator, given: Given, declared: Settings, call: string): Values {
  const offers = comm.allgatherValue(given).flatMap((own) => Object.entries(own).map(([key, text]) => ({ key, text })));
  return settle(offers, declared, call, (key, first, other) => {
    const problem = `The hint ${key} is ${first} on one rank and ${other} on another.`;
    refuse('MPI_ERR_NOT_SAME', problem, 'Give it one value.', call);
  });
}

/** Parses offers, of which the first for a key counts. A key that is not known is dropped, as the standard asks. */
function settle(
  offers: readonly Offer[],
  declared: Settings,
  call: string,
  onConflict?: (key: string, first: HintValue, other: HintValue) => void,
): Values {
  const values: Values = {};
  const shorthand = setting.boolean({ help: '', default: false });
  for (const offer of offers) {
    const { key } = offer;
    const hint = Object.hasOwn(declared, key) ? declared[key] : SHORTHANDS.has(key) && shorthand;
    if (!hint) continue;
    const value = valueOf(offer, hint, call);
    if ((values[key] ??= value) !== value) onConflict?.(key, values[key], value);
  }
  const implied: Values = {};
  for (const [key, meaning] of SHORTHANDS) {
    if (key in values) Object.assign(implied, meaning(values[key] as boolean));
    delete values[key];
  }
  return { ...implied, ...values };
}

/** The values that the program's hints outrank, and those that outrank them. */
function outsideValues(host: LibraryHost, path: string, declared: Settings, call: string): Values[] {
  const none: OutsideHints = { belowProgram: [], aboveProgram: [] };
  const { belowProgram, aboveProgram } = sourcesOf(host)?.hintsFor(path, call) ?? none;
  // The kernel is checked later too, but by then its line is forgotten.
  const kernel = setting.choice(['automatic', ...kernelsOf(host).keys()], { help: '', default: 'automatic' });
  return [belowProgram, aboveProgram].map((offers) => {
    warnOfUnknown(offers, host);
    return settle(offers, { ...declared, tsmpi_cb_kernel: kernel }, call);
  });
}

/** Other MPI libraries may share these sources, so a name that no driver knows is no error. But it may be a slip. */
function warnOfUnknown(offers: readonly Offer[], host: LibraryHost): void {
  const ofDrivers = [...host.parts('driver').values()].flatMap(({ hints = {} }) => Object.keys(hints));
  const names = [...Object.keys(hintTable()), ...SHORTHANDS.keys(), ...ofDrivers];
  for (const { key, place } of offers) {
    if (names.includes(key) || warned.has(key)) continue;
    warned.add(key);
    console.error(`tsmpi: The hint ${key} ${place} has no effect here. ${MpiError.suggest(key, [...new Set(names)])}`);
  }
}
