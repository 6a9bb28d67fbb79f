// The flags that describe collective calls, for `tsmpi info --explain` and `tsmpi tune`.
import { InvalidArgumentError, type Command } from 'commander';
import { operationNamed, OPERATIONS } from '../../core/collectives/settings.js';
import type { Operation } from '../../core/contracts/algorithm.js';
import { suggest } from '../../core/errors.js';
import { setting } from '../../core/settings/setting.js';
import { parseCount } from './stack-flags.js';

/** The operations for which no size is known to all ranks, so that tables see 0 bytes. */
export const UNSIZED: readonly Operation[] = ['barrier', 'gatherv', 'scatterv', 'alltoallv'];

function reject(remedy: string): never {
  throw new InvalidArgumentError(remedy);
}

export const listOf =
  <T>(parse: (text: string) => T) =>
  (text: string): T[] => [...new Set(text.split(',').map((item) => parse(item.trim())))];

export const parseOperation = (text: string): Operation => operationNamed(text) ?? reject(suggest(text, OPERATIONS));

export function parseBytes(text: string): number {
  const size = setting.bytes({ help: '', default: 0, min: 0, max: Number.MAX_SAFE_INTEGER });
  return size.parse(text) ?? reject('Give a size such as 512, 64k or 2m.');
}

export function parseSeconds(text: string): number {
  return Number(text) > 0 && Number(text) <= 86_400 ? Number(text) : reject('Give a number above 0, up to 86400.');
}

export function addExplainFlags(command: Command): Command {
  return command
    .option('--explain <operation>', 'say which algorithm a collective call would get, and why', parseOperation)
    .option('--bytes <size>', "with --explain: the call's vector, or one block of it (default: 8)", parseBytes)
    .option('-n, --ranks <count>', 'with --explain: the number of ranks (default: one for each core)', parseCount)
    .option('--nodes <count>', 'with --explain: the number of nodes (default: 1)', parseCount)
    .option('--cores <count>', "with --explain: each node's cores (default: all share this machine's)", parseCount)
    .option('--nonblocking', 'with --explain: a nonblocking or persistent call')
    .option('--noncommutative', 'with --explain: an operator that is not commutative');
}

export function addTuneFlags(command: Command): Command {
  return command
    .option('-o, --output <file>', 'the table to write', 'tsmpi-table.json')
    .option('-n, --ranks <counts>', 'such as 2,4,8 (default: doubling from 2 up to the cores)', listOf(parseCount))
    .option('--nodes <count>', 'deal the ranks out to this many nodes on this machine', parseCount)
    .option('--operations <names>', 'such as bcast,allreduce (default: all)', listOf(parseOperation))
    .option('--max-bytes <size>', 'the largest call to measure', parseBytes, 2 * 2 ** 20)
    .option('--seconds <time>', 'the time to spend measuring', parseSeconds, 30);
}
