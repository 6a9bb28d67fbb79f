import type { Testimony } from './testimony.js';

/** One round in which rank 0 asks every rank whether it is still stalled. */
export interface Wave {
  readonly number: number;
  /** How many waves in a row, just before this one, had the same answers. */
  readonly stage: number;
}

/** From this stage on, a rank answers only once it has seen all that was sent before the wave began. */
export const FLUSHING_STAGE = 2;
/** The stage at which ranks say what they wait for. If its answers still agree, they are deadlocked. */
export const LAST_STAGE = 3;

export interface Answer {
  /** Changes whenever the rank has done anything. */
  readonly epoch: number;
  readonly testimony?: Testimony;
}

/** Carries waves and their answers. */
export interface RollCall {
  /** On rank 0: starts a wave. */
  open(wave: Wave): void;
  /** The newest wave, if this rank may answer it now. Called once each time that the rank is found stalled. */
  due(): Wave | undefined;
  answer(wave: Wave, answer: Answer): void;
  /** On rank 0: the answers by rank, once all are in. */
  answers(wave: Wave): Answer[] | undefined;
  /** Whether something other than the roll call has reached this rank, or is reaching it, since the last time. */
  disturbed(moves: number): boolean;
  /** Returns once no rank will send any more. */
  close(): void;
}
