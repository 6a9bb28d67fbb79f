// What a rank's thread and the thread that started it tell each other.
import type { MessagePort } from 'node:worker_threads';
import type { ProgressWatch } from '../../core/contracts/launcher.js';
import type { ErrorCode } from '../../core/errors.js';
import type { Ticket } from '../../plugins/launchers/threads/ticket.js';
import type { CompilerLink } from '../loader/link.js';
import type { Parcel } from './parcel.js';

/** Node's exit code for a program that awaits what nothing can settle. */
export const UNSETTLED_AWAIT = 13;

export type StreamName = 'stdout' | 'stderr';

export interface ProgramTask {
  kind: 'run' | 'call';
  program: string;
}

/** What a rank does: run a program from top to bottom, call a module's default export, or serve a pool. */
export type Task = ProgramTask | { kind: 'serve' };

/** A terminal behind one of the job's streams. */
export interface Terminal {
  columns: number;
  rows: number;
  colorDepth: number;
}

/** The words that pace and order the output of a job. */
export const enum OutputWord {
  /** Counts writes, so that they come out in the order in which they were made, whichever rank made them. */
  Sequence,
  /** The cost of the writes that the starting thread has yet to pass on. */
  Backlog,
}

/** What a write adds to the backlog. The fixed part stands for the message that carries it. */
export const costOf = (bytes: Uint8Array): number => bytes.length + 256;

/** What all ranks of a job are told. */
export interface Orders {
  task: Task;
  args: readonly string[];
  terminals: Partial<Record<StreamName, Terminal>>;
  /** Gives rank 0 the standard input. */
  hasInput: boolean;
}

/** All that a new rank is given. */
export interface Briefing {
  ticket: Ticket;
  task: Task;
  port: MessagePort;
  compiler: CompilerLink;
  outputWords: Int32Array;
  terminals: Partial<Record<StreamName, Terminal>>;
  hasInput: boolean;
}

/** A thrown value, in a form that survives the way to another thread. */
export interface Thrown {
  /** The value as the rank would have printed it. */
  text: string;
  /** One line. */
  summary: string;
  /** The value itself if it is no error, and otherwise the error's own fields. */
  value: unknown;
  error?: { name: string; message: string; stack?: string; cause?: Thrown };
  mpi?: { code: ErrorCode; problem: string; remedy: string; call?: string };
}

export interface Write {
  kind: 'write';
  stream: StreamName;
  sequence: number;
  bytes: Uint8Array;
}

/** What a function returned. A pool's rank also answers when it is first ready. */
export interface Answer {
  kind: 'result';
  parcel: Parcel;
  /** What the job left that makes a pool's rank unfit for another. */
  leftover?: string;
}

export type RankMessage =
  | Write
  | Answer
  | { kind: 'read' }
  | { kind: 'raw'; on: boolean }
  | { kind: 'exchange'; text: string }
  | { kind: 'watch'; watch: ProgressWatch }
  | { kind: 'quit' }
  | { kind: 'throw'; thrown: Thrown }
  | { kind: 'abort'; code: number; reason: string };

/** The answer to `read`: the next piece of the standard input, or null at its end. */
export type InputMessage = Uint8Array | null;

/** The answers to `read` and `exchange`, the order to call a function, and the end of a pool. */
export type StarterMessage =
  | { kind: 'input'; bytes: InputMessage }
  | { kind: 'texts'; texts: string[] }
  | { kind: 'call'; program: string; parcel: Parcel }
  | { kind: 'close' };
