// Checks what the user asked for, by flags or by `launch`, before any rank starts.
import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { LaunchChoices } from '../../core/contracts/launcher.js';
import { MpiError, show } from '../../core/errors.js';
import { CHOICE_VARIABLES } from '../../core/settings/resolve.js';
import { MAX_THREAD_RANKS } from '../../plugins/launchers/threads/ticket.js';
import { isFile, spellingsOf } from '../loader/sources.js';

/** The shape of a job, and the stack that its ranks compose. */
export interface JobPlan {
  ranks: number;
  nodes: number;
  /** Whether each rank has a process of its own. */
  processes: boolean;
  /** Whether a network joins the nodes, which then share no memory. */
  networked: boolean;
  choices: LaunchChoices;
}

export interface JobRequest extends Omit<LaunchChoices, 'plugins'> {
  ranks?: number;
  nodes?: number;
  processes?: boolean;
  check?: boolean;
  plugins?: readonly (string | URL)[];
}

export function refuse(problem: string, remedy: string): never {
  throw new MpiError('MPI_ERR_ARG', problem, remedy);
}

function checkCount(what: string, value: number, max: number, remedy: string): void {
  if (Number.isInteger(value) && value >= 1 && value <= max) return;
  refuse(`The number of ${what} is ${show(value)}.`, `Give a whole number from 1 to ${max}, ${remedy}.`);
}

function findFile(what: string, name: string | URL): string | undefined {
  // The URL may come from another realm, as under Jest.
  const href = typeof name === 'string' ? /^file:.*/s.exec(name)?.[0] : name?.href;
  if (typeof name !== 'string' && !href?.startsWith('file:')) {
    refuse(`The ${what} is ${show(href ?? name)}.`, 'Give the path or the file URL of a module.');
  }
  const path = href ? fileURLToPath(href) : (name as string);
  const found = spellingsOf(path).find(isFile);
  return found && pathToFileURL(realpathSync(found)).href;
}

/** The URL of a program that is given by its path or URL. */
export function locateProgram(program: string | URL): string {
  return (
    findFile('program', program) ??
    refuse(`There is no program file ${String(program)}.`, `Check the path; a relative one starts at ${process.cwd()}.`)
  );
}

/** The URL of a plugin module that is given by its path, its URL or the name of a package. */
function locatePlugin(plugin: string | URL): string {
  try {
    const file = findFile('plugin', plugin);
    return file ?? pathToFileURL(createRequire(join(process.cwd(), 'index.js')).resolve(String(plugin))).href;
  } catch (error) {
    if (error instanceof MpiError) throw error;
    return refuse(`There is no plugin module ${String(plugin)}.`, 'Give the path of a file, or an installed package.');
  }
}

/** Fills in the defaults, and refuses what no job could satisfy. The ranks check the names of plugins and settings. */
export function planJob(request: JobRequest): JobPlan {
  const { nodes = 1, processes = false, check = false, device, fabric, stack, plugins = [] } = request;
  const { ranks = Math.min(Math.max(availableParallelism(), Math.ceil(nodes) || 1), MAX_THREAD_RANKS) } = request;
  checkCount('ranks', ranks, MAX_THREAD_RANKS, 'the most that one process holds');
  checkCount('nodes', nodes, ranks, 'the number of ranks');
  if (!Array.isArray(plugins)) refuse(`The plugins are ${show(plugins)}.`, 'Give an array of paths or URLs.');
  if (typeof processes !== 'boolean') refuse(`The option processes is ${show(processes)}.`, 'Give true or false.');
  if (typeof check !== 'boolean') refuse(`The option check is ${show(check)}.`, 'Give true or false.');
  const settings = check ? { ...request.settings, 'check.enabled': true } : request.settings;
  const networked = (fabric ?? (process.env[CHOICE_VARIABLES.fabric] || 'shm')) !== 'shm';
  // A built-in stack's name is one word.
  const base = typeof stack === 'string' && /\W/.test(stack) ? locatePlugin(stack) : stack;
  const choices = { device, fabric, stack: base, settings, plugins: plugins.map(locatePlugin) };
  return { ranks, nodes, processes, networked, choices };
}
