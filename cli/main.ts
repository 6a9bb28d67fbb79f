#!/usr/bin/env node
// The tsmpi command. Each subcommand has a folder, with its flags in flags.ts. All but `run`, which must start soonest,
// get their code by a dynamic import, for which the build makes a bundle of its own.
import { Command } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { addBenchFlags } from './bench/flags.js';
import { addInfoFlags } from './info/flags.js';
import { isMpiError } from './job/thrown.js';
import { addReportFlags } from './report/flags.js';
import { addRunFlags, respellNp } from './run/flags.js';
import { run as runProgram } from './run/index.js';
import { addSimulateFlags } from './simulate/flags.js';
import { addTuneFlags } from './tune/flags.js';

const tsmpi = new Command('tsmpi')
  .description('MPI for TypeScript')
  .version(manifest.version)
  .enablePositionalOptions();

const run = addRunFlags(tsmpi.command('run'))
  .description('run a program as the ranks of one job')
  .action((program, args, flags) => runProgram(program, args, { ranks: flags.np, ...flags }));

addInfoFlags(tsmpi.command('info'))
  .description('list the plugins and settings of a stack')
  .action(async (flags) => (await import('./info/index.js')).info(flags));

addBenchFlags(tsmpi.command('bench'))
  .description("measure messages and collectives, and check MPI-IO's performance rules on a file system")
  .action(async (flags) => (await import('./bench/index.js')).bench(flags));

addTuneFlags(tsmpi.command('tune'))
  .description('measure the collective algorithms on this machine, and write a selection table')
  .action(async (flags) => (await import('./tune/index.js')).tune(flags));

addSimulateFlags(tsmpi.command('simulate'))
  .description("predict the times of an operation's algorithms on a large machine")
  .action(async (operation, flags) => (await import('./simulate/index.js')).simulateCommand(operation, flags));

addReportFlags(tsmpi.command('report'))
  .description('turn a trace into an HTML page, and suggest a rank order')
  .action(async (trace, flags) => (await import('./report/index.js')).report(trace, flags));

try {
  await tsmpi.parseAsync(respellNp(run, process.argv.slice(2)), { from: 'user' });
} catch (error) {
  if (!isMpiError(error)) throw error;
  tsmpi.error(`tsmpi: ${error.problem} ${error.remedy}`);
}
