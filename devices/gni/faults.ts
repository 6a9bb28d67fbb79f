export const enum Fault {
  None,
  /** The transaction arrives damaged, and the peer drops it. */
  RequestLost,
  /** The transaction arrives, but the sender cannot tell. */
  ResponseLost,
}

/** Picks the transactions that fail, from a seed. */
export class Faults {
  private state: number;

  constructor(
    private readonly percent: number,
    seed: number,
    rank: number,
  ) {
    this.state = seed ^ Math.imul(rank, 0x9e3779b9);
  }

  draw(): Fault {
    if (this.percent === 0) return Fault.None;
    this.state = (Math.imul(this.state, 1664525) + 1013904223) | 0;
    const roll = ((this.state >>> 0) / 2 ** 32) * 100;
    if (roll >= this.percent) return Fault.None;
    return roll < this.percent / 2 ? Fault.RequestLost : Fault.ResponseLost;
  }
}
