// A launcher acts before there is a stack to settle its settings, so it reads the flags and variables by itself.
import { MpiError } from '../../core/index.js';
import type { Inspector, LaunchChoices, Mpi, Setting, Settings, SettingValues } from '../../core/index.js';

/** For each job, what was read, in the form of `mpi.settings`. A rank may launch jobs of its own. */
const actedOn = new WeakMap<LaunchChoices, Record<string, string>>();

function readOne(name: string, setting: Setting, choices: LaunchChoices): unknown {
  const { settings = {} } = choices;
  const own = `TSMPI_${name.replace(/[A-Z]/g, '_$&').replace('.', '_').toUpperCase()}`;
  const variable = [own, ...setting.aliases].find((candidate) => process.env[candidate]);
  const [source, given] = name in settings ? ['--set', settings[name]] : [variable, process.env[variable ?? '']];
  const value = given === undefined ? setting.default : setting.parse(given);
  if (value === undefined) {
    const problem = `${source} sets ${name} to ${JSON.stringify(given)}.`;
    throw new MpiError('MPI_ERR_ARG', problem, `It takes ${setting.expects}.`);
  }
  actedOn.set(choices, { ...actedOn.get(choices), [name]: setting.format(value) });
  return value;
}

/** The values of a plugin's settings, from flags and variables. */
export function readEarly<S extends Settings>(plugin: string, settings: S, choices: LaunchChoices): SettingValues<S> {
  const values = Object.entries(settings).map(([key, setting]) => [key, readOne(`${plugin}.${key}`, setting, choices)]);
  return Object.fromEntries(values) as SettingValues<S>;
}

/** A program's own values come too late for such settings, and must not be ignored in silence. */
export function refuseLate({ settings }: Mpi, { job }: Inspector): void {
  for (const [name, value] of Object.entries(actedOn.get(job.choices) ?? {})) {
    if ((settings[name] ?? value) === value) continue;
    const problem = `${name} was set in the program, when the launcher had already acted on it.`;
    throw new MpiError('MPI_ERR_ARG', problem, 'Set it by --set, its variable or launch().', { call: 'init' });
  }
}
