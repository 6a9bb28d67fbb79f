// What a job asks of its ranks and hears from them, whether they are threads of this process or of others.
import type { Phase } from '../../plugins/launchers/threads/ticket.js';
import type { Compiled } from '../loader/link.js';
import type { Failure } from './failure.js';
import type { RankMessage, StarterMessage } from './protocol.js';

/** A thread inside a system call cannot be stopped. The job waits this long for it. */
export const STOP_MS = 700;

export interface CrewListener {
  message(rank: number, message: RankMessage): void;
  /** Follows the rank's last message. */
  exit(rank: number, code: number, phase: Phase): void;
  compile(url: string): Promise<Compiled>;
}

/** The listener of the thread that runs the job. */
export interface JobListener extends CrewListener {
  fail(failure: Failure): void;
}

export interface Crew {
  /** The words that pace the output of the ranks. */
  readonly outputWords: Int32Array;
  /** Starts the ranks. If it throws, some may have started. */
  start(): void;
  /** Resolves when all that was started has ended, or `stop` has given up on it, which gives true. */
  ended(): Promise<boolean>;
  /** A message to a rank that has ended is lost. */
  send(rank: number, message: StarterMessage, transfer?: ArrayBuffer[]): void;
  /** Lets this process end while the ranks that were started still run. */
  unref(): void;
  /** Whether any rank has called `init`. */
  anyJoined(): boolean;
  /** Stops the ranks wherever they are. */
  stop(): void;
}
