// `tsmpi simulate`: compares the predicted times of an operation's algorithms.
import { predict, type SimulationResult } from '../../collectives/simulator/index.js';
import { refuse, type Machine } from '../../collectives/simulator/machine.js';
import { scenarioOf, type Scenario, type SimulationOptions } from '../../collectives/simulator/scenario.js';
import type { MessageAlgorithm, CollectiveOperation } from '../../core/contracts/algorithm.js';
import { MpiError, show, suggest } from '../../core/errors.js';
import { composeHere } from '../common/compose.js';
import { SIZE } from '../common/sizes.js';
import { inColumns, showStatus } from '../common/terminal.js';
import type { SimulateFlags } from './flags.js';
import { machineOf } from './machine.js';
import { lackOf } from './plugin.js';

/** One algorithm at one size. It is skipped if it cannot serve the call, or is too large to simulate. */
interface Cell extends Partial<SimulationResult> {
  algorithm: string;
  bytes: number;
  skipped?: string;
  failed?: string;
}

const DEFAULT_SIZES = [8, 2 ** 10, 2 ** 16, 2 ** 20];

async function algorithmsOf(operation: CollectiveOperation, flags: SimulateFlags): Promise<MessageAlgorithm[]> {
  const parts = (await composeHere(flags)).parts('algorithm').map(({ part }) => part);
  const all = parts.filter((part): part is MessageAlgorithm => part.operation === operation && 'run' in part);
  const names = all.map(({ name }) => name);
  const named = (name: string): MessageAlgorithm =>
    all[names.indexOf(name)] ?? refuse(`${show(name)} is no ${operation} algorithm by messages.`, suggest(name, names));
  return flags.algorithms?.map(named) ?? all;
}

function patternOf(
  operation: CollectiveOperation,
  flags: SimulateFlags,
  bytes: number,
): SimulationOptions['blockBytes'] {
  const { ranks, receivers, stride = 1 } = flags;
  if (receivers === undefined && flags.stride === undefined) return undefined;
  if (operation !== 'alltoallv' || receivers === undefined) {
    refuse('--receivers is for alltoallv, and --stride for --receivers.', 'Leave the flag out.');
  }
  if (receivers < 1 || stride < 1 || (receivers - 1) * stride >= ranks) {
    refuse(`${ranks} ranks do not hold ${receivers} receivers that are ${stride} apart.`, 'Change one of the three.');
  }
  return (_, to) => (to % stride === 0 && to / stride < receivers ? bytes : 0);
}

function cellOf(algorithm: MessageAlgorithm, scenario: Scenario): Cell {
  const cell = { algorithm: algorithm.name, bytes: scenario.bytes };
  const lack = lackOf(algorithm, scenario);
  if (lack !== undefined) return { ...cell, skipped: `It needs ${lack}.` };
  try {
    return { ...cell, ...predict(algorithm, scenario) };
  } catch (error) {
    if (!(error instanceof MpiError)) throw error;
    return { ...cell, [error.code === 'MPI_ERR_NO_MEM' ? 'skipped' : 'failed']: `${error.problem} ${error.remedy}` };
  }
}

function tableOf(rows: readonly Cell[][]): string[] {
  const best = rows[0].map((_, i) => Math.min(...rows.map((row) => row[i].microseconds ?? Infinity)));
  const textOf = ({ microseconds, failed }: Cell, i: number): string => {
    if (microseconds === undefined) return failed ? 'FAILED  ' : '-  ';
    return `${microseconds.toFixed(microseconds < 1000 ? 1 : 0)} ${microseconds <= best[i] * (1 + 1e-9) ? '*' : ' '}`;
  };
  const lines = [
    ['bytes', ...rows[0].map(({ bytes }) => `${SIZE.format(bytes)}  `)],
    ...rows.map((row) => [row[0].algorithm, ...row.map(textOf)]),
  ];
  const notes = rows.flatMap((row) => {
    const reasons = new Set(row.flatMap(({ skipped, failed }) => failed ?? skipped ?? []));
    return [...reasons].map((reason) => `${row[0].algorithm}: ${reason}`);
  });
  return [...inColumns(lines, (column) => column > 0), ...(notes.length > 0 ? ['', ...notes] : [])];
}

function headingOf(operation: CollectiveOperation, flags: SimulateFlags, { ranksPerNode }: Machine): string[] {
  const changes = Object.entries(flags.param ?? {}).map(([key, value]) => `, ${key}=${value}`);
  return [
    `${operation} on ${flags.ranks} ranks, ${Math.min(ranksPerNode, flags.ranks)} a node, of ${flags.machine}${changes.join('')}`,
    `Simulated microseconds; * is the fastest.${flags.check ? ' Results were checked against a serial answer.' : ''}`,
    '',
  ];
}

export async function simulateCommand(operation: CollectiveOperation, flags: SimulateFlags): Promise<void> {
  const { ranks, root, check, seed, bytes: sizes = operation === 'barrier' ? [0] : DEFAULT_SIZES } = flags;
  const machine = machineOf(flags.machine, flags.param);
  const common = { ranks, root, check, seed, machine, commutative: !flags.noncommutative };
  const scenarios = sizes.map((bytes) =>
    scenarioOf(operation, { ...common, bytes, blockBytes: patternOf(operation, flags, bytes) }),
  );
  const rows = (await algorithmsOf(operation, flags)).map((algorithm, index, all) =>
    scenarios.map((scenario) => {
      showStatus(`${algorithm.name} (${index + 1} of ${all.length}) at ${SIZE.format(scenario.bytes)} bytes`);
      return cellOf(algorithm, scenario);
    }),
  );
  showStatus('');
  const cells = rows.flat();
  if (flags.json) console.log(JSON.stringify({ version: 1, operation, ranks, predictions: cells }, null, 2));
  else console.log([...headingOf(operation, flags, machine), ...tableOf(rows)].join('\n'));
  if (cells.some(({ failed }) => failed) || cells.every(({ skipped }) => skipped)) process.exitCode = 1;
}
