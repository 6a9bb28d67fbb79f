// The machine that `tsmpi simulate` is told about, by a name or a file, and by flags.
import { existsSync } from 'node:fs';
import { PRESETS, refuse, resolveMachine, type Machine } from '../../collectives/simulator/machine.js';
import { MpiError, show } from '../../core/errors.js';
import { readTextFile } from '../../core/text-file.js';
import { SIZE } from '../common/sizes.js';

const VERSION = 1;

function readMachineFile(path: string): object {
  if (!existsSync(path)) {
    refuse(`There is no machine ${show(path)}.`, `Give ${Object.keys(PRESETS).join(', ')} or the path of a JSON file.`);
  }
  const text = readTextFile(path, 'machine file');
  try {
    const { version, ...parameters } = (JSON.parse(text) ?? {}) as Record<string, unknown>;
    if (version !== VERSION) refuse(`Its version is ${show(version)}.`, `This tsmpi reads "version": ${VERSION}.`);
    // A file may leave parameters to the flags, so here it is checked as if it had a base.
    resolveMachine({ base: 'gemini', ...parameters });
    return parameters;
  } catch (error) {
    const problem = `The machine file ${path} cannot be used.`;
    if (error instanceof MpiError) refuse(`${problem} ${error.problem}`, error.remedy);
    const reason = (error as Error).message.replace(/\s+/g, ' ');
    return refuse(`${problem} ${reason}.`, 'JSON has no comments or trailing commas.');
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
