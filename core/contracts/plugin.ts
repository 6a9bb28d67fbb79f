import type { DependencyContainer } from 'tsyringe';
import type { Settings, SettingValues } from '../settings/setting.js';
import type { Algorithm, CollectiveOperation } from './algorithm.js';
import type { Device } from './device.js';
import type { Driver } from './driver.js';
import type { ExchangeKernel } from './exchange.js';
import type { Fabric } from './fabric.js';
import type { Launcher } from './launcher.js';
import type { SelectionRule } from './selection.js';
import type { Tool } from './tool.js';

/** The version of the plugin contracts that this library implements. */
export const API_VERSION = 1;

/**
 * The kinds of plugin, and the contract that each fulfils.
 * @group Plugins
 */
export interface PluginKinds {
  /** A protocol. */
  device: Device;
  /** A way of moving bytes. */
  fabric: Fabric;
  /** A collective algorithm. */
  algorithm: Algorithm;
  /** Rows that say which algorithm serves which call. A later table is consulted before an earlier one. */
  selection: readonly SelectionRule[];
  /** A file-system driver. */
  driver: Driver;
  /** A way of scheduling the messages of two-phase I/O. */
  exchange: ExchangeKernel;
  /** A way of being started. */
  launcher: Launcher;
  /** An observer of calls. */
  tool: Tool;
  /** Any value that other plugins depend on. */
  service: unknown;
}

/**
 * One part of a rank's stack.
 * @typeParam K - Its kind.
 * @typeParam S - Its settings.
 * @group Plugins
 */
export interface Plugin<K extends keyof PluginKinds = keyof PluginKinds, S extends Settings = Settings> {
  /** Which contract it fulfils. */
  readonly kind: K;
  /** Unique in a stack. It prefixes the plugin's settings, and is its token in the container. */
  readonly name: string;
  /** One line for `tsmpi info`. */
  readonly description: string;
  /**
   * The version of the contracts that it was written for.
   * @default 1
   */
  readonly apiVersion?: number;
  /** The names of plugins that must be in the stack too. */
  readonly requires?: readonly string[];
  /** Its settings. */
  readonly settings?: S;
  /** Values for its settings, from code. Flags and the environment outrank them. */
  readonly options?: object;
  /**
   * Builds the part, once, when it is first needed. `container.resolve(name)` gives the part of another plugin.
   * Acquire no resources here: `tsmpi info` builds parts without a job.
   */
  create(settings: SettingValues<S>, container: DependencyContainer): PluginKinds[K];
}

/**
 * Checks a plugin against the contract of its kind, and infers the types of its settings.
 * @group Plugins
 */
export function definePlugin<K extends keyof PluginKinds, S extends Settings>(plugin: Plugin<K, S>): Plugin {
  return plugin;
}

/**
 * Makes a plugin, named `operation.name`, of an algorithm that has no settings.
 * @group Plugins
 */
export function defineAlgorithm<O extends CollectiveOperation>(
  algorithm: Algorithm<O> & { description: string },
): Plugin {
  const { operation, name, description } = algorithm;
  return { kind: 'algorithm', name: `${operation}.${name}`, description, create: () => algorithm };
}
