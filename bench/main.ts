// npm run bench -- [options] [rows or groups]. docs/performance.md describes the method.
import { availableParallelism, cpus } from 'node:os';
import { Command, InvalidArgumentError } from 'commander';
import { measure } from './driver/measure.js';
import { Absent, prepareSide, type Runner } from './driver/sides.js';
import { END, PAGE, pageAround, publish, START, writePlots } from './report/publish.js';
import { formatTable } from './report/table.js';
import { PEERS, type Row, type Side, sidesOf } from './row.js';
import { ROWS } from './rows.js';

const USUAL_ROUNDS = 3;

function parseRounds(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number, 1 or more.');
  return Number(text);
}

const command = new Command('npm run bench --')
  .description('Times tsmpi beside MPICH, Open MPI and mpi4py, and prints a Markdown table.')
  .argument('[names...]', 'the rows or groups to run; a name that ends in * is a prefix (default: all)')
  .option('-r, --rounds <count>', 'how often each side runs each row', parseRounds, USUAL_ROUNDS)
  .option('--set <key=value>', 'a tsmpi setting; may be repeated', (one, all: string[] = []) => [...all, one])
  .option('--alone', 'run tsmpi without the peers')
  .option('--publish', `write the table and the plots to ${PAGE}, if every row ran on every side`)
  .option('--list', 'list the rows and run nothing')
  .parse();
const options = command.opts<{ rounds: number; set?: string[]; alone?: boolean; publish?: boolean; list?: boolean }>();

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

const refuseToPublish = (reason: string): never => command.error(`error: nothing is published, since ${reason}`);

function checkPublishable(): void {
  if (command.args.length > 0 || options.alone || options.set) {
    refuseToPublish('the page shows every row and side with default settings; leave out names, --alone and --set');
  }
  if (options.rounds < USUAL_ROUNDS) refuseToPublish(`the page needs ${USUAL_ROUNDS} rounds or more`);
  if (!pageAround(PAGE)) refuseToPublish(`${PAGE} lacks the lines ${START} and ${END}`);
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

  if (options.publish && absences.length > 0) refuseToPublish(absences.join(' '));

  const results = await measure(rows, runners, { rounds: options.rounds, stopAtFailure: options.publish === true });

  const machine = `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores`;
  const versions = [...runners].map(([side, { version }]) => `${side} ${version}`).join(', ');
  const conditions = `${machine}; ${versions}; rounds: ${options.rounds}.`;
  const tabled = rows.filter(({ plottedAt }) => plottedAt === undefined);
  const table = formatTable(tabled.length > 0 ? tabled : rows, [...runners.keys()], results);
  const plots = writePlots('bench/build', rows, results).map((path) => `Plot: ${path}`);
  console.log(['', table, '', conditions, ...absences, ...plots].join('\n'));
  for (const [what, reason] of results.failures) console.error(`\n${what} failed:\n${reason}`);
  if (results.failures.size > 0) process.exitCode = 1;
  if (!options.publish) return;
  if (results.failures.size > 0) refuseToPublish('a row failed');
  publish(PAGE, rows, results, table, conditions);
  console.log(`Published in ${PAGE}.`);
}

if (options.publish) checkPublishable();
const rows = selectRows(command.args);
if (options.list) for (const row of rows) console.log(row.group.padEnd(16), row.name.padEnd(20), row.title);
else await benchmark(rows);
