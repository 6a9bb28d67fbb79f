// Decides by counting, never by timing. If every rank gives the same epoch in two waves, all were stalled at the moment
// between them. If each has since polled, after all that was under way had arrived, nothing is left that could wake one.
import type { Stall } from '../../../core/index.js';
import { FLUSHING_STAGE, LAST_STAGE, type Answer, type RollCall, type Wave } from './roll-call.js';
import type { Testimony, Witness } from './testimony.js';
import type { Wakers } from './wakers.js';

export class Detector {
  private epoch = 0;
  private progress = -1;
  private answered = 0;
  private wave: Wave | undefined;
  private previous: Answer[] = [];

  /** `conclude` is given on rank 0, which leads the waves: in a deadlock it is stalled like all others. */
  constructor(
    private readonly roll: RollCall,
    private readonly witness: Witness,
    private readonly wakers: Wakers,
    private readonly conclude: ((testimonies: Testimony[]) => void) | undefined,
  ) {}

  stalled(stall: Stall): void {
    if (this.roll.disturbed(stall.moves) || stall.progress !== this.progress) this.epoch++;
    this.progress = stall.progress;
    this.answer(stall);
    if (this.conclude !== undefined) this.lead(this.conclude);
  }

  private answer(stall: Stall): void {
    const wave = this.roll.due();
    if (wave === undefined || wave.number === this.answered) return;
    this.answered = wave.number;
    if (!stall.blocked && this.wakers.anyPending(wave.stage >= FLUSHING_STAGE)) this.epoch++;
    if (wave.stage === LAST_STAGE - 1) this.witness.prepare(stall);
    const testimony = wave.stage === LAST_STAGE ? this.witness.testify(stall) : undefined;
    this.roll.answer(wave, { epoch: this.epoch, testimony });
  }

  private lead(conclude: (testimonies: Testimony[]) => void): void {
    const { wave } = this;
    let stage = 0;
    if (wave !== undefined) {
      const answers = this.roll.answers(wave);
      if (answers === undefined) return;
      const still = answers.every(({ epoch }, rank) => epoch === this.previous[rank]?.epoch);
      if (still && wave.stage === LAST_STAGE) return conclude(answers.map(({ testimony }) => testimony!));
      this.previous = answers;
      stage = still ? wave.stage + 1 : 1;
    }
    this.roll.open((this.wave = { number: (wave?.number ?? 0) + 1, stage }));
  }
}
