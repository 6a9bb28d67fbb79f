// What the thread that runs a job and the processes that hold its ranks tell each other, over Node's IPC socket.
import type { LaunchChoices } from '../../core/contracts/launcher.js';
import type { Phase, Spread } from '../../plugins/launchers/threads/ticket.js';
import type { Compiled } from '../loader/link.js';
import type { Orders, RankMessage, StarterMessage } from './protocol.js';

/** Where a process finds the file with the job's output words. */
export const OUTPUT_DESCRIPTOR = 4;

export interface Start {
  kind: 'start';
  /** The ranks of this process. */
  ranks: number[];
  nodeOf: number[];
  choices: LaunchChoices;
  spread: Spread;
  orders: Orders;
}

export type ToHost =
  | Start
  | { kind: 'message'; rank: number; message: StarterMessage }
  | { kind: 'texts'; texts: string[] }
  | { kind: 'compiled'; url: string; compiled: Compiled }
  | { kind: 'stop' };

export type FromHost =
  | { kind: 'message'; rank: number; message: RankMessage }
  | { kind: 'exit'; rank: number; code: number; phase: Phase }
  | { kind: 'compile'; url: string };
