import { randomInt } from 'node:crypto';
import { InvalidArgumentError, program } from 'commander';
import { flagsFor } from './configurations.js';
import { runJob } from './job.js';
import { Random } from './random.js';

const number = (whole, least) => (text) => {
  const value = Number(text);
  if (value >= least && value < 2 ** 32 && (!whole || Number.isInteger(value))) return value;
  throw new InvalidArgumentError(`Give a ${whole ? 'whole ' : ''}number from ${least} to 2^32 - 1.`);
};

program
  .name('npm run soak --')
  .description('Runs random mixes of messages, collectives, windows and files, one job at a time.')
  .argument('[flags...]', 'after --, the flags of tsmpi run for every job; by default there is then one')
  .option('--minutes <n>', 'start no job after this time', number(false, 0.1), 20)
  .option('--jobs <n>', 'run at most this many jobs', number(true, 1))
  .option('--seed <n>', 'decides all jobs (default: a random one)', number(true, 0))
  .option('--steps <n>', 'the length of a job', number(true, 1), 300)
  .option('--patience <seconds>', 'a job that begins no step for this long has hung', number(true, 1), 60)
  .parse();

const given = program.args;
const { minutes, jobs = given.length > 0 ? 1 : Infinity, seed = randomInt(2 ** 32), steps, patience } = program.opts();
const interrupt = new AbortController();
for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => interrupt.abort());
const { signal } = interrupt;

function* plan() {
  for (let index = 0; index < jobs && performance.now() < minutes * 60_000; index++) {
    const random = new Random(seed).at(index);
    if (given.length > 0) yield { seed: (seed + index) % 2 ** 32, flags: given };
    else yield { seed: random.seed, flags: flagsFor(seed + index, random.fork()) };
  }
}

const quoted = (word) => (/^[\w./=:-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);
const totals = {};
const replays = [];
let passed = 0;

console.log(`Soak with seed ${seed}`);
for (const job of plan()) {
  const start = performance.now();
  const { counts, failure } = await runJob({ ...job, steps, patience, signal });
  if (signal.aborted) break;
  const flags = job.flags.map(quoted).join(' ');
  console.log(`${failure ? 'FAILED' : 'ok'} ${((performance.now() - start) / 1000).toFixed(1)} s  ${flags}`);
  if (failure) {
    replays.push(`npm run soak -- --seed ${job.seed} --steps ${steps} -- ${flags}`);
    console.log(`${failure}Replay: ${replays.at(-1)}\n`);
    continue;
  }
  passed++;
  for (const [kind, count] of counts.flatMap(Object.entries)) totals[kind] = (totals[kind] ?? 0) + count;
}

const operations = Object.entries(totals).map(([kind, count]) => `${kind} ${count.toLocaleString('en')}`);
console.log(
  `\n${passed} jobs passed and ${replays.length} failed in ${(performance.now() / 60_000).toFixed(1)} minutes.`,
);
console.log([`Operations checked, over all ranks: ${operations.join(', ') || 'none'}.`, ...replays].join('\n'));
process.exitCode = replays.length > 0 || signal.aborted ? 1 : 0;
