import { CREDIT_BATCH } from '../../common/flow-control.js';
import type { CreditPlan } from './design.js';
import { Signal, type Site } from './site.js';

/** Bounds what each peer holds of this rank's messages. Credit returns when a message meets its receive. */
export class Credits {
  private readonly left: Float64Array;
  private readonly owed: Float64Array;

  constructor(
    private readonly site: Site,
    private readonly plan: CreditPlan,
  ) {
    const { size } = site.context.job;
    this.left = new Float64Array(size).fill(plan.allowance);
    this.owed = new Float64Array(size);
    site.onSignal(Signal.Credit, (peer, amount) => {
      site.steps.note('in', 'credit', peer, 0);
      this.left[peer] += amount;
    });
  }

  /** Pays for a message, or returns false if too little is left. */
  spend(peer: number, bytes: number): boolean {
    const left = this.left[peer] - Math.max(bytes, this.plan.unit);
    if (left >= 0) this.left[peer] = left;
    return left >= 0;
  }

  /** Undoes `spend` for a message that did not leave. */
  refund(peer: number, bytes: number): void {
    this.left[peer] += Math.max(bytes, this.plan.unit);
  }

  /** Notes that this rank has let go of a peer's message. */
  release(peer: number, bytes: number): void {
    const owed = (this.owed[peer] += Math.max(bytes, this.plan.unit));
    if (owed < this.plan.allowance * CREDIT_BATCH) return;
    this.owed[peer] = 0;
    this.site.steps.note('out', 'credit', peer, 0);
    this.site.signal(peer, Signal.Credit, owed);
  }
}
