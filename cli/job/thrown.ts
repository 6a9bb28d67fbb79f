// Structured cloning drops an error's class, name and fields, so errors cross threads by this form.
import { inspect, types } from 'node:util';
import { MpiError } from '../../core/errors.js';
import type { Thrown } from './protocol.js';

const MAX_CAUSES = 8;
const STANDARD_ERRORS = [EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];
/** The frames of Node and of the launcher, which say nothing about the program. */
const LOADER_FRAME = /\n +at .*(node:internal\/.*|dist[\\/](rank\.cjs|hooks\.js)):\d+:\d+\)?/g;
const LIBRARY_FRAME = /\n +at .*(library\.cjs:\d+:\d+\)?|\(<anonymous>\))/g;

function cloneable(value: unknown): unknown {
  try {
    return structuredClone(value);
  } catch {
    return inspect(value);
  }
}

const tidy = (text: string): string => text.replace(LOADER_FRAME, '').trimEnd();

/** Tells by name, since the command and a rank's start-up code are bundled apart from the library. */
export function isMpiError(value: unknown): value is MpiError {
  return value instanceof Error && value.name === 'MpiError' && 'remedy' in value;
}

/** Describes a thrown value for another thread. */
export function packThrown(value: unknown, depth = 0): Thrown {
  if (!types.isNativeError(value) && !(value instanceof Error)) {
    return { text: inspect(value), summary: inspect(value, { breakLength: Infinity }), value: cloneable(value) };
  }
  const fields = Object.entries(value).filter(([key]) => key !== 'cause');
  const cause = 'cause' in value && depth < MAX_CAUSES ? packThrown(value.cause, depth + 1) : undefined;
  const summary = `${value.name}: ${value.message}`;
  const isMpi = isMpiError(value);
  const { code, problem, remedy, call } = value as MpiError;
  // An MpiError's message already gives its fields, which inspect would list again.
  const stackSaysAll = isMpi || (fields.length === 0 && !('errors' in value));
  const stack = tidy(String(value.stack ?? summary));
  const shownStack = isMpi && code !== 'MPI_ERR_INTERN' ? stack.replace(LIBRARY_FRAME, '') : stack;
  const causeText = cause ? `\nCaused by ${cause.text}` : '';
  return {
    text: stackSaysAll ? shownStack + causeText : tidy(inspect(value)),
    summary,
    value: Object.fromEntries(fields.map(([key, field]) => [key, cloneable(field)])),
    error: { name: String(value.name), message: String(value.message), stack: value.stack, cause },
    mpi: isMpi ? { code, problem, remedy, call } : undefined,
  };
}

/** Stands for a result or an error that left its rank and cannot be rebuilt, as when this thread's stack is too small. */
export function unreadable(cause: unknown): Thrown {
  const remedy = 'Look in it for deep nesting, a detached array or, between processes, a WebAssembly module.';
  return packThrown(new MpiError('MPI_ERR_ARG', 'What the rank returned or threw cannot be read.', remedy, { cause }));
}

/** Rebuilds the value that a rank threw. */
export function unpackThrown({ value, error, mpi }: Thrown): unknown {
  if (!error) return value;
  const options = error.cause && { cause: unpackThrown(error.cause) };
  const Class = STANDARD_ERRORS.find(({ name }) => name === error.name) ?? Error;
  const rebuilt = mpi ? new MpiError(mpi.code, mpi.problem, mpi.remedy, options) : new Class(error.message, options);
  if (rebuilt.name !== error.name) Object.assign(rebuilt, { name: error.name });
  return Object.assign(rebuilt, value, { message: error.message, stack: error.stack });
}
