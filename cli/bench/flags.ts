import { Option, type Command } from 'commander';
import { parseCount, parseSeconds } from '../common/parsers.js';
import { addLayoutFlags, addStackFlags, type LayoutFlags, type StackFlags } from '../common/stack-flags.js';

export interface BenchFlags extends StackFlags, LayoutFlags {
  ranks?: number;
  folder: string;
  only?: 'messages' | 'files';
  seconds: number;
  json?: boolean;
}

export function addBenchFlags(command: Command): Command {
  command
    .option('-n, --ranks <count>', 'the number of ranks (default: one for each core, and at least 2)', parseCount)
    .option('--folder <path>', 'a folder on the file system to measure, which is left as it was', '.')
    .addOption(new Option('--only <part>', 'measure just this').choices(['messages', 'files']))
    .option('--seconds <time>', 'about how long to measure each part', parseSeconds, 8)
    .option('--json', 'print the results as JSON, with times in seconds');
  return addStackFlags(addLayoutFlags(command));
}
