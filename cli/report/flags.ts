import type { Command } from 'commander';
import { parseCount } from '../common/parsers.js';

export interface ReportFlags {
  output?: string;
  ranksPerNode?: number;
  rankOrder?: string;
}

export function addReportFlags(command: Command): Command {
  return command
    .argument('<trace>', 'the file that run --trace wrote')
    .option('-o, --output <file>', "where the page goes (default: the trace's name, with .html)")
    .option('--ranks-per-node <count>', 'suggest a rank order for nodes of this size, and write it', parseCount)
    .option('--rank-order <file>', 'where that order goes (default: MPICH_RANK_ORDER)');
}
