import { Option, type Command } from 'commander';
import type { CollectiveOperation } from '../../core/contracts/algorithm.js';
import { parseBytes, parseCount, parseOperation } from '../common/parsers.js';
import { addStackFlags, type StackFlags } from '../common/stack-flags.js';

export interface InfoFlags extends StackFlags {
  markdown?: boolean;
  explain?: CollectiveOperation;
  ranks?: number;
  nodes?: number;
  cores?: number;
  bytes?: number;
  nonblocking?: boolean;
  noncommutative?: boolean;
}

/** The flags that mean nothing without --explain. */
export const CALL_FLAGS = ['bytes', 'ranks', 'nodes', 'cores', 'nonblocking', 'noncommutative'] as const;

export function addInfoFlags(command: Command): Command {
  return addStackFlags(command)
    .addOption(new Option('--markdown', 'print the settings as a page of the manual').conflicts('explain'))
    .option('--explain <operation>', 'say which algorithm a collective call would get, and why', parseOperation)
    .option('--bytes <size>', "with --explain: the call's vector, or one block of it (default: 8)", parseBytes)
    .option('-n, --ranks <count>', 'with --explain: the number of ranks (default: one for each core)', parseCount)
    .option('--nodes <count>', 'with --explain: the number of nodes (default: 1)', parseCount)
    .option('--cores <count>', "with --explain: each node's cores (default: all share this machine's)", parseCount)
    .option('--nonblocking', 'with --explain: a nonblocking or persistent call')
    .option('--noncommutative', 'with --explain: an operator that is not commutative');
}
