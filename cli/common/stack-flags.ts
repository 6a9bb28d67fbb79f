// The flags that choose a stack, for every subcommand that composes one.
import { InvalidArgumentError, type Command } from 'commander';
import type { JobRequest } from '../job/plan.js';

export interface StackFlags {
  device?: string;
  fabric?: string;
  stack?: string;
  plugin?: string[];
  set?: Record<string, string>;
  check?: boolean;
}

export function addSetting(text: string, settings: Record<string, string> = {}): Record<string, string> {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('Write it as KEY=VALUE, such as smp.eagerLimit=8k.');
  return { ...settings, [text.slice(0, equals)]: text.slice(equals + 1) };
}

/** Parses a flag that takes a count. */
export function parseCount(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Give a whole number.');
  return Number(text);
}

export function addStackFlags(command: Command): Command {
  return command
    .option('--device <name>', 'send all traffic through this device')
    .option('--fabric <name>', 'the fabric that devices run on')
    .option('--stack <name>', 'the stack to start from: a built-in one, or a file or package')
    .option('--plugin <module>', 'add the plugins of a file or package (repeatable)', (name, all: string[] = []) => [
      ...all,
      name,
    ])
    .option('--set <key=value>', 'change a setting (repeatable)', addSetting);
}

/** The flags, as `planJob` takes them. */
export function requestOf({ device, fabric, stack, plugin, set, check }: StackFlags): JobRequest {
  return { device, fabric, stack, plugins: plugin, settings: set, check };
}
