import { collectivesPlugin } from '../collectives/settings.js';
import type { LaunchChoices } from '../contracts/launcher.js';
import { API_VERSION, type Plugin } from '../contracts/plugin.js';
import { MpiError, show, suggest } from '../errors.js';
import { CHOICE_VARIABLES } from '../settings/resolve.js';
import { corePlugin } from './core-plugin.js';

/**
 * How a program composes its stack. Flags and environment variables outrank all of it.
 * @group Stacks
 */
export interface InitOptions {
  /**
   * The plugins to start from: the name of a built-in stack, or a complete list of your own.
   * @default 'default'
   */
  readonly stack?: string | readonly Plugin[];
  /**
   * Plugins to add. One that has the name of a plugin in the stack replaces it. If any is a device, the stack's own
   * devices are used only where none of these can connect two ranks.
   */
  readonly plugins?: readonly Plugin[];
  /** The device that carries all traffic. */
  readonly device?: string;
  /** The fabric that devices run on. */
  readonly fabric?: string;
  /** Settings by their full names, such as `{ 'smp.eagerLimit': '4k' }`. */
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
}

/** The built-in stacks, by name. The core knows no plugin but through this. */
export type StackCatalog = Readonly<Record<string, () => readonly Plugin[]>>;

/** The plugins of one rank, and the choices among them. */
export interface Stack {
  readonly plugins: readonly Plugin[];
  /** The names of the plugins that the program listed itself. */
  readonly preferred: ReadonlySet<string>;
  /** Those, and the names of the plugins that flags loaded. */
  readonly added: ReadonlySet<string>;
  readonly device: string | undefined;
  readonly fabric: string | undefined;
}

const OPTION_NAMES = ['stack', 'plugins', 'device', 'fabric', 'settings'];
const KINDS = ['device', 'fabric', 'algorithm', 'selection', 'driver', 'exchange', 'launcher', 'tool', 'service'];

function refuse(problem: string, remedy: string): never {
  throw new MpiError('MPI_ERR_ARG', problem, remedy, { call: 'init' });
}

/** Puts together the base stack, the program's plugins and the command line's. */
export async function assembleStack(catalog: StackCatalog, options: InitOptions, flags: LaunchChoices): Promise<Stack> {
  const unknown = Object.keys(options).find((name) => !OPTION_NAMES.includes(name));
  if (unknown !== undefined) refuse(`${show(unknown)} is not an option.`, suggest(unknown, OPTION_NAMES));
  const outside = (key: keyof typeof CHOICE_VARIABLES): string | undefined =>
    flags[key] ?? (process.env[CHOICE_VARIABLES[key]] || undefined);

  const base = outside('stack') ?? options.stack ?? 'default';
  const listed = options.plugins ?? [];
  const loaded = (await Promise.all((flags.plugins ?? []).map(loadPlugins))).flat();
  const byName = new Map<string, Plugin>();
  for (const layer of [
    [corePlugin(), collectivesPlugin()],
    typeof base === 'string' ? await namedStack(catalog, base) : base,
    listed,
    loaded,
  ]) {
    checkLayer(layer);
    for (const plugin of layer) byName.set(plugin.name, plugin);
  }
  for (const { name, requires = [] } of byName.values()) {
    const missing = requires.find((other) => !byName.has(other));
    if (missing !== undefined) refuse(`The plugin ${name} requires ${missing}.`, `Add ${missing} to the plugins.`);
  }

  const plugins = [...byName.values()];
  return {
    plugins,
    preferred: new Set(listed.map(({ name }) => name)),
    added: new Set([...listed, ...loaded].map(({ name }) => name)),
    device: checkChoice(plugins, 'device', outside('device') ?? options.device),
    fabric: checkChoice(plugins, 'fabric', outside('fabric') ?? options.fabric),
  };
}

async function namedStack(catalog: StackCatalog, name: string): Promise<readonly Plugin[]> {
  if (name.startsWith('file:')) return loadPlugins(name);
  if (!Object.hasOwn(catalog, name)) refuse(`There is no stack ${show(name)}.`, suggest(name, Object.keys(catalog)));
  return catalog[name]();
}

async function loadPlugins(url: string): Promise<Plugin[]> {
  const exported: unknown = ((await import(url)) as { default?: unknown }).default;
  if (exported === undefined) refuse(`The module ${url} has no default export.`, 'Export its plugin as the default.');
  return [typeof exported === 'function' ? await exported() : exported].flat();
}

function checkLayer(layer: readonly Plugin[]): void {
  if (!Array.isArray(layer)) refuse(`The plugins are ${show(layer)}.`, 'Pass an array of plugins.');
  const seen = new Set<string>();
  for (const plugin of layer as readonly Plugin[]) {
    if (typeof plugin?.name !== 'string' || typeof plugin.create !== 'function') {
      refuse(`A plugin is ${show(plugin)}.`, "Pass what a plugin's factory returns, as in smp().");
    }
    const { name, kind, apiVersion = 1 } = plugin;
    if (!KINDS.includes(kind)) refuse(`The plugin ${name} has the kind ${show(kind)}.`, suggest(String(kind), KINDS));
    if (!Number.isInteger(apiVersion) || apiVersion < 1 || apiVersion > API_VERSION) {
      const problem = `The plugin ${name} needs API version ${show(apiVersion)}; this tsmpi has ${API_VERSION}.`;
      refuse(problem, 'Upgrade tsmpi, or use an earlier version of the plugin.');
    }
    if (seen.has(name)) refuse(`Two plugins are named ${name}.`, 'Remove or rename one.');
    seen.add(name);
  }
}

function checkChoice(plugins: readonly Plugin[], kind: Plugin['kind'], name: string | undefined): string | undefined {
  const names = plugins.filter((plugin) => plugin.kind === kind).map((plugin) => plugin.name);
  if (name === undefined || names.includes(name)) return name;
  return refuse(`The stack has no ${kind} ${show(name)}.`, suggest(String(name), names));
}
