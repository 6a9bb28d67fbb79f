import type { Command } from 'commander';
import type { CollectiveOperation } from '../../core/contracts/algorithm.js';
import { listOf, parseBytes, parseCount, parseOperation, parseSeconds } from '../common/parsers.js';
import { addLayoutFlags, addStackFlags, type LayoutFlags, type StackFlags } from '../common/stack-flags.js';

export interface TuneFlags extends StackFlags, LayoutFlags {
  output: string;
  ranks?: number[];
  operations?: CollectiveOperation[];
  maxBytes: number;
  seconds: number;
}

export function addTuneFlags(command: Command): Command {
  command
    .option('-o, --output <file>', 'the table to write', 'tsmpi-table.json')
    .option('-n, --ranks <counts>', 'such as 2,4,8 (default: doubling from 2 up to the cores)', listOf(parseCount))
    .option('--operations <names>', 'such as bcast,allreduce (default: all)', listOf(parseOperation))
    .option('--max-bytes <size>', 'the largest call to measure', parseBytes, 2 * 2 ** 20)
    .option('--seconds <time>', 'the time to spend measuring', parseSeconds, 30);
  return addStackFlags(addLayoutFlags(command));
}
