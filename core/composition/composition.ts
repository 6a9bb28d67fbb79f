import 'reflect-metadata/lite';
import { container as root, instanceCachingFactory } from 'tsyringe';
import type { LaunchChoices } from '../contracts/launcher.js';
import type { Plugin, PluginKinds } from '../contracts/plugin.js';
import { resolveSettings, type ResolvedSetting } from '../settings/resolve.js';
import { assembleStack, type InitOptions, type Stack, type StackCatalog } from './stack.js';

/** What a plugin built, under the plugin's name. */
export interface Named<T> {
  readonly name: string;
  readonly part: T;
}

/** A stack in its container. Only start-up resolves from it; what runs later holds plain references. */
export class Composition {
  private readonly container = root.createChildContainer();

  constructor(
    readonly stack: Stack,
    readonly settings: readonly ResolvedSetting[],
  ) {
    for (const plugin of stack.plugins) {
      const own = settings.filter((entry) => entry.plugin === plugin.name);
      const values = Object.fromEntries(own.map(({ key, value }) => [key, value]));
      this.container.register(plugin.name, {
        useFactory: instanceCachingFactory((container) => plugin.create(values, container)),
      });
    }
  }

  static async of(catalog: StackCatalog, options: InitOptions, flags: LaunchChoices): Promise<Composition> {
    const stack = await assembleStack(catalog, options, flags);
    const sources = { flags: flags.settings ?? {}, environment: process.env, code: options.settings ?? {} };
    return new Composition(stack, resolveSettings(stack.plugins, sources));
  }

  /** Composes plugins that are needed before the flags are known, with only their own options applied. */
  static ofDefaults(plugins: readonly Plugin[]): Composition {
    const stack = {
      plugins,
      preferred: new Set<string>(),
      added: new Set<string>(),
      device: undefined,
      fabric: undefined,
    };
    return new Composition(stack, resolveSettings(plugins, { flags: {}, environment: {}, code: {} }));
  }

  part<T>(name: string): T {
    return this.container.resolve<T>(name);
  }

  /** The parts of one kind, in stack order. */
  parts<K extends keyof PluginKinds>(kind: K): Named<PluginKinds[K]>[] {
    const plugins = this.stack.plugins.filter((plugin) => plugin.kind === kind);
    return plugins.map(({ name }) => ({ name, part: this.part<PluginKinds[K]>(name) }));
  }

  /** All that the ranks of a job must have in common, one fact a line. Tools may differ. */
  fingerprint(): string[] {
    const { plugins, preferred, device, fabric } = this.stack;
    const shared = new Set(plugins.filter(({ kind }) => kind !== 'tool').map(({ name }) => name));
    return [
      ...[...shared].map((name) => `the ${preferred.has(name) ? 'added ' : ''}plugin ${name}`),
      ...this.settings
        .filter(({ plugin }) => shared.has(plugin))
        .map(({ name, setting, value }) => `${name}=${setting.format(value)}`),
      `the device ${device ?? 'left open'}`,
      `the fabric ${fabric ?? 'left open'}`,
    ];
  }
}
