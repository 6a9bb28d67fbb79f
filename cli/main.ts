#!/usr/bin/env node
// The tsmpi command. A subcommand declares its flags here. All but `run`, which must start soonest, get their code by
// a dynamic import, for which the build makes a bundle of its own.
import { Command, Option } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { addBenchFlags } from './bench/flags.js';
import { isMpiError } from './job/thrown.js';
import { run as runProgram } from './run/index.js';
import { addExplainFlags, addTuneFlags } from './common/parsers.js';
import { addSimulateFlags } from './simulate/flags.js';
import { addStackFlags, parseCount } from './common/stack-flags.js';

const tsmpi = new Command('tsmpi')
  .description('MPI for TypeScript')
  .version(manifest.version)
  .enablePositionalOptions();

const run = tsmpi
  .command('run')
  .description('run a program as the ranks of one job')
  .argument('<program>', 'a .ts, .mts, .js, .mjs or .cjs file')
  .argument('[arguments...]', 'passed on to the program, flags included')
  .option('-n, --ranks <count>', 'the number of ranks, also -np (default: one for each core)', parseCount)
  .addOption(new Option('--np <count>').argParser(parseCount).hideHelp())
  .option('--nodes <count>', 'deal the ranks out to this many nodes on this machine', parseCount)
  .option('--processes', 'give each rank a process of its own')
  .option('--check', 'look for errors in the use of MPI')
  .option('--hosts <list>', "run on these hosts, such as a,b:4, by way of MPICH's Hydra")
  .option('--hostfile <file>', 'run on the hosts that a file lists')
  .option('--bind', 'bind each rank to a core')
  .option('-l, --label', 'start each line of output with its rank')
  .option('--trace <file>', 'record a trace for Perfetto and for tsmpi report')
  .passThroughOptions()
  .action((program, args, flags) => runProgram(program, args, { ranks: flags.np, ...flags }));
addStackFlags(run);

addExplainFlags(addStackFlags(tsmpi.command('info')))
  .description('list the plugins and settings of a stack')
  .option('--markdown', 'print the settings as a page of the manual')
  .action(async (flags) => (await import('./info/index.js')).info(flags));

addStackFlags(addBenchFlags(tsmpi.command('bench')))
  .description("measure messages and collectives, and check MPI-IO's performance rules on a file system")
  .action(async (flags) => (await import('./bench/index.js')).bench(flags));

addStackFlags(addTuneFlags(tsmpi.command('tune')))
  .description('measure the collective algorithms on this machine, and write a selection table')
  .action(async (flags) => (await import('./tune/index.js')).tune(flags));

addStackFlags(addSimulateFlags(tsmpi.command('simulate')))
  .description("predict the times of an operation's algorithms on a large machine")
  .action(async (operation, flags) => (await import('./simulate/index.js')).simulateCommand(operation, flags));

tsmpi
  .command('report')
  .description('turn a trace into an HTML page, and suggest a rank order')
  .argument('<trace>', 'the file that run --trace wrote')
  .option('-o, --output <file>', "where the page goes (default: the trace's name, with .html)")
  .option('--ranks-per-node <count>', 'suggest a rank order for nodes of this size, and write it', parseCount)
  .option('--rank-order <file>', 'where that order goes (default: MPICH_RANK_ORDER)')
  .action(async (trace, flags) => (await import('./report/index.js')).report(trace, flags));

/** Commander would read mpiexec's `-np` as `-n p`. After the program's name, it is the program's own. */
function respellNp(args: string[]): string[] {
  if (args[0] !== 'run') return args;
  for (let at = 1; args[at]?.startsWith('-') && args[at] !== '--'; at++) {
    if (args[at] === '-np') args[at] = '--np';
    if (run.options.some(({ short, long, required }) => required && [short, long].includes(args[at]))) at++;
  }
  return args;
}

try {
  await tsmpi.parseAsync(respellNp(process.argv.slice(2)), { from: 'user' });
} catch (error) {
  if (!isMpiError(error)) throw error;
  tsmpi.error(`tsmpi: ${error.problem} ${error.remedy}`);
}
