// The machine that `tsmpi simulate` is told about, by a name or a file, and by flags.
import { existsSync } from 'node:fs';
import { PRESETS, refuse, resolveMachine, type Machine } from '../../collectives/simulator/machine.js';
import { MpiError, show } from '../../core/errors.js';
import { readJsonFile } from '../../core/text-file.js';
import { SIZE } from '../common/sizes.js';

const VERSION = 1;

function readMachineFile(path: string): object {
  if (!existsSync(path)) {
    refuse(`There is no machine ${show(path)}.`, `Give ${Object.keys(PRESETS).join(', ')} or the path of a JSON file.`);
  }
  const file = readJsonFile(path, 'machine file');
  try {
    const { version, ...parameters } = (file ?? {}) as Record<string, unknown>;
    if (version !== VERSION) refuse(`Its version is ${show(version)}.`, `This tsmpi reads "version": ${VERSION}.`);
    // A file may leave parameters to the flags, so here it is checked as if it had a base.
    resolveMachine({ base: 'gemini', ...parameters });
    return parameters;
  } catch (error) {
    if (!(error instanceof MpiError)) throw error;
    return refuse(`The machine file ${path} cannot be used. ${error.problem}`, error.remedy);
  }
}

/** Text that is no number stays text, to be shown in the error. */
function valueOf(name: string, text: string): unknown {
  const size = name.endsWith('Limit') ? SIZE.parse(text) : undefined;
  return size ?? (text.trim() === '' || Number.isNaN(Number(text)) ? text : Number(text));
}

export function machineOf(name: string, changes: Readonly<Record<string, string>> = {}): Machine {
  const given = Object.hasOwn(PRESETS, name) ? { base: name } : readMachineFile(name);
  const changed = Object.entries(changes).map(([key, text]) => [key, valueOf(key, text)]);
  return resolveMachine({ ...given, ...Object.fromEntries(changed) });
}
