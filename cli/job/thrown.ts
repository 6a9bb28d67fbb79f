// Structured cloning drops an error's class, name and fields, so errors cross threads by this form.
import { inspect, types } from 'node:util';
import { MpiError } from '../../core/errors.js';
import type { Thrown } from './protocol.js';

const MAX_CAUSES = 8;
const STANDARD_ERRORS = [EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];
const NODE_FRAME = /^\s+at (?:.*\()?node:internal\/.*\d\)?\n?/gm;

function cloneable(value: unknown): unknown {
  try {
    return structuredClone(value);
  } catch {
    return inspect(value);
  }
}

/** Describes a thrown value for another thread. */
export function packThrown(value: unknown, depth = 0): Thrown {
  const text = inspect(value).replace(NODE_FRAME, '').trimEnd();
  if (!types.isNativeError(value) && !(value instanceof Error)) {
    return { text, summary: inspect(value, { breakLength: Infinity }), value: cloneable(value) };
  }
  const fields = Object.entries(value).filter(([key]) => key !== 'cause');
  const cause = 'cause' in value && depth < MAX_CAUSES ? packThrown(value.cause, depth + 1) : undefined;
  const thrown: Thrown = {
    text,
    summary: `${value.name}: ${value.message}`,
    value: Object.fromEntries(fields.map(([key, field]) => [key, cloneable(field)])),
    error: { name: String(value.name), message: String(value.message), stack: value.stack, cause },
  };
  // By name, since the rank's start-up code is bundled apart from the library.
  if (value.name !== 'MpiError' || !('remedy' in value)) return thrown;
  // The message already gives the code, the rank and the call, which inspect would list again.
  const stack = (value.stack ?? thrown.summary).replace(NODE_FRAME, '').trimEnd();
  const { code, problem, remedy, call } = value as MpiError;
  return { ...thrown, text: cause ? `${stack}\nCaused by ${cause.text}` : stack, mpi: { code, problem, remedy, call } };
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
