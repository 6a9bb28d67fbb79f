import type { Plugin } from '../contracts/plugin.js';
import { MpiError, show, suggest } from '../errors.js';
import type { Setting } from './setting.js';

/** A setting with the value in force, and where that came from. */
export interface ResolvedSetting {
  /** The full name, such as `smp.eagerLimit`. */
  readonly name: string;
  readonly plugin: string;
  readonly key: string;
  readonly setting: Setting;
  readonly value: unknown;
  readonly source: string;
}

/** The places that a value can come from, apart from a plugin's own options. */
interface SettingSources {
  readonly flags: Readonly<Record<string, unknown>>;
  readonly environment: Readonly<Record<string, string | undefined>>;
  readonly code: Readonly<Record<string, unknown>>;
}

/** The variables that choose parts of the stack and are no plugin's setting. */
export const CHOICE_VARIABLES = { device: 'TSMPI_DEVICE', fabric: 'TSMPI_FABRIC', stack: 'TSMPI_STACK' } as const;

/** The environment variable of a setting: `smp.eagerLimit` has `TSMPI_SMP_EAGER_LIMIT`. */
export function variableOf(name: string): string {
  const words = name.replace(/([a-z0-9])([A-Z])/g, '$1_$2').replace(/[^A-Za-z0-9]/g, '_');
  return `TSMPI_${words.toUpperCase()}`;
}

/** Settles every setting of a stack: a flag beats the environment, which beats code, which beats the default. */
export function resolveSettings(plugins: readonly Plugin[], sources: SettingSources): ResolvedSetting[] {
  const resolved = plugins.flatMap((plugin) => {
    const settings = plugin.settings ?? {};
    refuseUnknown(Object.keys(plugin.options ?? {}), Object.keys(settings), `option of ${plugin.name}`);
    return Object.entries(settings).map(([key, setting]) => resolveOne(plugin, key, setting, sources));
  });
  const names = resolved.map(({ name }) => name);
  refuseUnknown([...Object.keys(sources.flags), ...Object.keys(sources.code)], names, 'setting');
  const variables = Object.keys(sources.environment).filter((name) => name.startsWith('TSMPI_'));
  refuseUnknown(variables, [...names.map(variableOf), ...Object.values(CHOICE_VARIABLES)], 'environment variable');
  return resolved;
}

function resolveOne(plugin: Plugin, key: string, setting: Setting, sources: SettingSources): ResolvedSetting {
  const name = `${plugin.name}.${key}`;
  const offers: [source: string, value: unknown][] = [
    ['--set', sources.flags[name]],
    // An empty variable counts as unset, as shells and batch scripts expect.
    ...[variableOf(name), ...setting.aliases].map((v): [string, unknown] => [v, sources.environment[v] || undefined]),
    ['init()', sources.code[name]],
    [`${plugin.name}()`, (plugin.options as Record<string, unknown> | undefined)?.[key]],
  ];
  // Outranked values are checked too, or a mistake would stay hidden until the flag is dropped.
  const valid = offers
    .filter(([, value]) => value !== undefined)
    .map(([source, value]) => ({ source, value: parse(name, setting, source, value) }));
  return { name, plugin: plugin.name, key, setting, ...(valid[0] ?? { source: 'default', value: setting.default }) };
}

function parse(name: string, setting: Setting, source: string, given: unknown): unknown {
  const value = setting.parse(given);
  if (value !== undefined) return value;
  const nearest = setting.choices ? ` ${suggest(String(given), setting.choices)}` : '';
  const problem = `${source} sets ${name} to ${show(given)}.`;
  throw new MpiError('MPI_ERR_ARG', problem, `It takes ${setting.expects}.${nearest}`, { call: 'init' });
}

function refuseUnknown(given: readonly string[], valid: readonly string[], what: string): void {
  const unknown = given.find((name) => !valid.includes(name));
  if (unknown === undefined) return;
  const remedy = `${suggest(unknown, valid)} "tsmpi info" lists the settings.`;
  throw new MpiError('MPI_ERR_ARG', `${show(unknown)} is not a known ${what}.`, remedy, { call: 'init' });
}
