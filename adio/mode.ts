import { MpiError, type Info } from '../core/index.js';
import { refuse } from './errors.js';

/**
 * How a file is opened. All ranks must give the same, apart from the hints.
 * @group Programs
 */
export interface FileOptions {
  /** What the program will do with it. @default 'read' */
  readonly access?: 'read' | 'write' | 'readwrite';
  /** Make the file if there is none. One that exists keeps its contents. */
  readonly create?: boolean;
  /** With `create`, fail if the file exists. */
  readonly exclusive?: boolean;
  /** Start the file pointers at the end. */
  readonly append?: boolean;
  /** Delete the file when it is closed. */
  readonly deleteOnClose?: boolean;
  /** Promise that nothing else has the file open meanwhile. */
  readonly uniqueOpen?: boolean;
  /** Promise to use only the shared file pointer. */
  readonly sequential?: boolean;
  /** Hints. One that any rank gives holds for all. */
  readonly hints?: Info;
}

/**
 * How a file was opened.
 * @group Programs
 */
export type FileMode = Required<Omit<FileOptions, 'hints'>>;

const ACCESSES = ['read', 'write', 'readwrite'] as const;
const SWITCHES = ['create', 'exclusive', 'append', 'deleteOnClose', 'uniqueOpen', 'sequential'] as const;

export function checkMode(options: FileOptions, call: string): FileMode {
  const bad = (problem: string, remedy: string): never => refuse('MPI_ERR_AMODE', problem, remedy, call);
  const { show, suggest } = MpiError;
  if (typeof options !== 'object' || options === null)
    bad(`The options are ${show(options)}.`, "Pass { access: 'read' }.");
  const names = ['access', 'hints', ...SWITCHES];
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown !== undefined) bad(`${show(unknown)} is not an option.`, suggest(unknown, names));
  const { access = 'read' } = options;
  if (!ACCESSES.includes(access)) bad(`The access is ${show(access)}.`, "Give 'read', 'write' or 'readwrite'.");
  const switches = SWITCHES.map((name) => {
    const value = options[name] ?? false;
    return typeof value === 'boolean' ? [name, value] : bad(`${name} is ${show(value)}.`, 'Give true or false.');
  });
  const mode = { access, ...Object.fromEntries(switches) } as FileMode;
  if (access === 'read' && mode.create) bad('A file cannot be created only to be read.', "Use the access 'readwrite'.");
  if (mode.exclusive && !mode.create) bad('exclusive is set without create.', 'Set both or neither.');
  if (access === 'readwrite' && mode.sequential)
    bad('A sequential file cannot be both read and written.', 'Choose one.');
  return mode;
}

/** A number for ranks to compare. */
export function codeOf(mode: FileMode): number {
  return SWITCHES.reduce((code, key) => 2 * code + Number(mode[key]), ACCESSES.indexOf(mode.access));
}
