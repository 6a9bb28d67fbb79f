// The flags that several subcommands share.
import type { Command } from 'commander';
import type { JobRequest } from '../job/plan.js';
import { addPair, parseCount } from './parsers.js';

export interface StackFlags {
  device?: string;
  fabric?: string;
  stack?: string;
  plugin?: string[];
  set?: Record<string, string>;
}

/** How the ranks of a job on this machine are laid out. */
export interface LayoutFlags {
  nodes?: number;
  processes?: boolean;
}

export function addLayoutFlags(command: Command): Command {
  return command
    .option('--nodes <count>', 'deal the ranks out to this many nodes on this machine', parseCount)
    .option('--processes', 'give each rank a process of its own');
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
    .option('--set <key=value>', 'change a setting (repeatable)', addPair);
}

/** The flags, as `planJob` takes them. */
export function requestOf({ device, fabric, stack, plugin, set }: StackFlags): JobRequest {
  return { device, fabric, stack, plugins: plugin, settings: set };
}
