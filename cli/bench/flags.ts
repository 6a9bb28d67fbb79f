import { Option, type Command } from 'commander';
import { parseSeconds } from '../common/parsers.js';
import { parseCount } from '../common/stack-flags.js';

export function addBenchFlags(command: Command): Command {
  return command
    .option('-n, --ranks <count>', 'the number of ranks (default: one for each core, and at least 2)', parseCount)
    .option('--nodes <count>', 'deal the ranks out to this many nodes on this machine', parseCount)
    .option('--processes', 'give each rank a process of its own')
    .option('--folder <path>', 'a folder on the file system to measure, which is left as it was', '.')
    .addOption(new Option('--only <part>', 'measure just this').choices(['messages', 'files']))
    .option('--seconds <time>', 'about how long to measure each part', parseSeconds, 8)
    .option('--json', 'print the results as JSON, with times in seconds');
}
