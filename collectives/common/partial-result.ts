import type { ReductionCall, Region, Steps, Team } from '../../core/index.js';

/**
 * What a rank has combined so far. An operator overwrites its right operand, so the result moves between `recv` and a
 * spare buffer, and `send` is copied only if it has to be a right operand.
 */
export class PartialResult {
  /** The buffer that holds it now, at first `send`. Only the range that was last absorbed is valid. */
  held: Region;
  private writable: boolean;
  private home: Region | undefined;
  private spare: Region | undefined = undefined;

  /** If `ordered`, the operand from the lower rank always goes on the left. */
  constructor(
    private readonly team: Team,
    private readonly call: ReductionCall,
    private readonly ordered = !call.reduction.commutative,
  ) {
    const { send, recv } = call;
    this.home = recv.bytes === send.bytes ? recv : undefined;
    this.writable = this.home !== undefined && send.coincides(recv);
    this.held = this.writable ? recv : send;
  }

  /** Receives a range of another rank's partial result, waits for all transfers, and combines it with this one. */
  *absorb(from: number, at = 0, bytes = this.held.bytes): Steps {
    const { team, held, writable } = this;
    const { reduction } = this.call;
    const home = (this.home ??= team.scratch(held.bytes));
    const onTheLeft = this.ordered ? from < team.rank : writable;
    const homeIsFree = writable ? held !== home : !onTheLeft;
    const inbox = homeIsFree ? home : (this.spare ??= team.scratch(held.bytes));
    const theirs = inbox.slice(at, bytes);
    const mine = held.slice(at, bytes);
    team.recv(theirs, from);
    yield;
    if (onTheLeft) {
      if (!writable) this.held = home;
      const result = this.held.slice(at, bytes);
      result.copyFrom(mine);
      reduction.apply(theirs, result);
    } else {
      reduction.apply(mine, theirs);
      this.held = inbox;
    }
    this.writable = true;
  }
}
