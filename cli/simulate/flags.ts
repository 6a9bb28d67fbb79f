import type { Command } from 'commander';
import { addPair, listOf, parseBytes, parseCount, parseOperation } from '../common/parsers.js';
import { addStackFlags, type StackFlags } from '../common/stack-flags.js';

export interface SimulateFlags extends StackFlags {
  ranks: number;
  machine: string;
  bytes?: number[];
  algorithms?: string[];
  param?: Record<string, string>;
  root?: number;
  noncommutative?: boolean;
  receivers?: number;
  stride?: number;
  check?: boolean;
  seed?: number;
  json?: boolean;
}

export function addSimulateFlags(command: Command): Command {
  command
    .argument('<operation>', 'such as allreduce', parseOperation)
    .option('-n, --ranks <count>', 'the number of ranks', parseCount, 256)
    .option('--bytes <sizes>', "the call's vector, or one block of it (default: 8,1k,64k,1m)", listOf(parseBytes))
    .option('--algorithms <names>', 'such as ring,rabenseifner (default: all by messages)', listOf(String))
    .option('--machine <name>', 'gemini, t3d or a JSON file', 'gemini')
    .option('--param <key=value>', 'change a parameter of the machine, such as latency=2 (repeatable)', addPair)
    .option('--root <rank>', 'the root, if the operation has one (default: 0)', parseCount)
    .option('--noncommutative', 'an operator that is not commutative')
    .option('--receivers <count>', 'in an alltoallv, only this many ranks receive', parseCount)
    .option('--stride <ranks>', 'with --receivers: how far apart they are (default: 1)', parseCount)
    .option('--check', 'carry real data, and compare the results with a serial answer')
    .option('--seed <number>', 'chooses the data and the order of arrivals of the check (default: 0)', parseCount)
    .option('--json', 'print the predictions as JSON');
  return addStackFlags(command);
}
