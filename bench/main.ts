// npm run bench -- [options] [rows or groups]. docs/performance.md describes the method.
import { availableParallelism, cpus } from 'node:os';
import { Command, InvalidArgumentError } from 'commander';
import { measure } from './driver/measure.js';
import { Absent, prepareSide, type Runner } from './driver/sides.js';
import { formatTable } from './driver/table.js';
import { PEERS, type Row, type Side, sidesOf } from './row.js';
import { ROWS } from './rows.js';

function parseRounds(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number, 1 or more.');
  return Number(text);
}

const command = new Command('npm run bench --')
  .description('Times tsmpi beside MPICH, Open MPI and mpi4py, and prints a Markdown table.')
  .argument('[names...]', 'the rows or groups to run; a name that ends in * is a prefix (default: all)')
  .option('-r, --rounds <count>', 'how often each side runs each row', parseRounds, 3)
  .option('--set <key=value>', 'a tsmpi setting; may be repeated', (one, all: string[] = []) => [...all, one])
  .option('--alone', 'run tsmpi without the peers')
  .option('--list', 'list the rows and run nothing')
  .parse();
const options = command.opts<{ rounds: number; set?: string[]; alone?: boolean; list?: boolean }>();

/** The named rows, and the rows that their ratios need. */
function selectRows(names: string[]): readonly Row[] {
  if (names.length === 0) return ROWS;
  const named = names.flatMap((name) => {
    const fits = (label: string): boolean =>
      name.endsWith('*') ? label.startsWith(name.slice(0, -1)) : label === name;
    const found = ROWS.filter((row) => fits(row.name) || fits(row.group));
    return found.length > 0 ? found : command.error(`error: no row or group is called '${name}'; --list shows them`);
  });
  const baselines = named.flatMap(({ over }) => (over && 'row' in over ? [over.row] : []));
  return ROWS.filter((row) => named.includes(row) || baselines.includes(row.name));
}

async function benchmark(rows: readonly Row[]): Promise<void> {
  const sides: Side[] = options.alone ? ['tsmpi'] : ['tsmpi', ...PEERS];
  const runners = new Map<Side, Runner>();
  const absences: string[] = [];
  for (const side of sides.filter((candidate) => rows.some((row) => sidesOf(row).includes(candidate)))) {
    try {
      runners.set(side, await prepareSide(side, options.set ?? []));
    } catch (error) {
      if (!(error instanceof Absent)) throw error;
      absences.push(`${side} is absent: ${error.message}.`);
    }
  }

  const results = await measure(rows, runners, options.rounds);

  const machine = `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores`;
  const versions = [...runners].map(([side, { version }]) => `${side} ${version}`).join(', ');
  console.log(`\n${formatTable(rows, [...runners.keys()], results)}\n`);
  console.log([`${machine}; ${versions}; rounds: ${options.rounds}.`, ...absences].join('\n'));
  for (const [what, reason] of results.failures) console.error(`\n${what} failed:\n${reason}`);
  if (results.failures.size > 0) process.exitCode = 1;
}

const rows = selectRows(command.args);
if (options.list) for (const row of rows) console.log(row.group.padEnd(16), row.name.padEnd(20), row.title);
else await benchmark(rows);
