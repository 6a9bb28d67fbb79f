import { Option, type Command } from 'commander';
import { parseCount } from '../common/parsers.js';
import { addLayoutFlags, addStackFlags, requestOf, type LayoutFlags, type StackFlags } from '../common/stack-flags.js';
import type { JobRequest } from '../job/plan.js';

export interface RunFlags extends StackFlags, LayoutFlags {
  ranks?: number;
  check?: boolean;
  hosts?: string;
  hostfile?: string;
  bind?: boolean;
  label?: boolean;
  trace?: string;
}

export function addRunFlags(command: Command): Command {
  command
    .argument('<program>', 'a .ts, .mts, .js, .mjs or .cjs file')
    .argument('[arguments...]', 'passed on to the program, flags included')
    .option('-n, --ranks <count>', 'the number of ranks, also -np (default: one for each core)', parseCount)
    .addOption(new Option('--np <count>').argParser(parseCount).hideHelp())
    .option('--check', 'look for errors in the use of MPI')
    .option('--hosts <list>', "run on these hosts, such as a,b:4, by way of MPICH's Hydra")
    .option('--hostfile <file>', 'run on the hosts that a file lists')
    .option('--bind', 'bind each rank to a core')
    .option('-l, --label', 'start each line of output with its rank')
    .option('--trace <file>', 'record a trace for Perfetto and for tsmpi report')
    .passThroughOptions();
  return addStackFlags(addLayoutFlags(command));
}

/** The flags that every rank needs, wherever it was started, as `planJob` takes them. */
export const stackRequestOf = (flags: RunFlags): JobRequest => ({ ...requestOf(flags), check: flags.check });

/** Commander would read mpiexec's `-np` as `-n p`. After the program's name, it is the program's own. */
export function respellNp(run: Command, args: string[]): string[] {
  if (args[0] !== 'run') return args;
  for (let at = 1; args[at]?.startsWith('-') && args[at] !== '--'; at++) {
    if (args[at] === '-np') args[at] = '--np';
    if (run.options.some(({ short, long, required }) => required && [short, long].includes(args[at]))) at++;
  }
  return args;
}
