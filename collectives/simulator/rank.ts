import { MpiError, type ErrorCode, type Region, type Steps, type Team } from '../../core/index.js';
import { lazyRegion, type Owner } from './lazy-region.js';
import { Action } from './recording.js';
import type { World } from './world.js';

/** A send or a receive that a rank has started. */
export class Transfer {
  /** The other end, once both have been started. */
  match: Transfer | undefined = undefined;
  /** The next that waits for a match between the same two ranks, and for the first in line, the last. */
  next: Transfer | undefined = undefined;
  last: Transfer = this;
  /** Whether a send's bytes have reached the other rank. */
  landed = false;
  /** The message's number in the recording. */
  message = 0;

  constructor(
    readonly owner: SimulatedRank,
    readonly peer: SimulatedRank,
    readonly isSend: boolean,
    readonly data: Region,
    /** For a send, what its rank had heard when it started. */
    readonly heard: bigint | undefined,
  ) {}
}

/** One rank: the team that its algorithm talks to, and the state of that algorithm. */
export class SimulatedRank implements Team, Owner {
  readonly size: number;
  unfinished = 0;
  /** Calls the algorithm, until the rank has entered it. */
  enter: (() => Steps) | undefined = undefined;
  /** The algorithm's body, until it has ended. */
  steps: Steps | undefined = undefined;
  /** In the check of a barrier, a bit for each rank that this one knows to have entered. */
  heard: bigint | undefined = undefined;
  /** By sender, the line of messages for this rank, or of its receives, that have no match yet. */
  readonly unmatched = new Map<number, Transfer>();
  private tolerated = 0;

  constructor(
    private readonly world: World,
    readonly rank: number,
  ) {
    this.size = world.scenario.ranks;
  }

  get nodes(): Team['nodes'] {
    return this.world.scenario.nodes;
  }

  nodeOf(rank: number): number {
    return this.world.scenario.nodeOfRank[rank];
  }

  send(data: Region, to: number): void {
    this.start(true, data, to);
  }

  recv(data: Region, from: number): void {
    this.start(false, data, from);
  }

  scratch(bytes: number): Region {
    if (!Number.isSafeInteger(bytes) || bytes < 0) this.fault(`asks for ${bytes} bytes`, 'Ask for a whole number.');
    return lazyRegion(this, bytes, this.world.scenario.check);
  }

  allocate(bytes: number): Uint8Array {
    return this.world.allocate(bytes);
  }

  copied(bytes: number): void {
    this.world.budget.worked();
    this.world.recording.addWork(this.rank, Action.Copy, bytes);
  }

  combined(bytes: number): void {
    this.world.budget.worked();
    this.world.recording.addWork(this.rank, Action.Combine, bytes);
  }

  fault(problem: string, remedy: string, code: ErrorCode = 'MPI_ERR_OTHER'): never {
    throw new MpiError(code, `In ${this.world.name}, rank ${this.rank} ${problem}.`, remedy, { call: 'simulate' });
  }

  /** Runs the algorithm until it has to wait. */
  resume(): void {
    if (this.enter !== undefined) [this.steps, this.enter] = [this.enter(), undefined];
    while (this.steps !== undefined && this.unfinished <= this.tolerated) {
      this.world.budget.worked();
      const { done, value } = this.steps.next();
      if (done) this.steps = undefined;
      else this.world.recording.addWait(this.rank, (this.tolerated = value ?? 0));
    }
  }

  /** Takes out the transfer that matches this one, which is to or by this rank. If there is none, it joins its line. */
  meet(transfer: Transfer, sender: number): Transfer | undefined {
    const first = this.unmatched.get(sender);
    if (first === undefined) this.unmatched.set(sender, transfer);
    else if (first.isSend === transfer.isSend) {
      first.last.next = transfer;
      first.last = transfer;
    } else {
      if (first.next === undefined) this.unmatched.delete(sender);
      else {
        first.next.last = first.last;
        this.unmatched.set(sender, first.next);
      }
      return first;
    }
    return undefined;
  }

  finish(transfer: Transfer): void {
    if (this.heard !== undefined && !transfer.isSend) this.heard |= transfer.match!.heard!;
    this.world.budget.finished();
    this.unfinished--;
  }

  private start(isSend: boolean, data: Region, other: number): void {
    const peer = this.world.ranks[other];
    if (peer === undefined || peer === this) {
      const remedy = `Name another rank, from 0 to ${this.size - 1}.`;
      this.fault(`${isSend ? 'sends to' : 'receives from'} rank ${other}`, remedy, 'MPI_ERR_RANK');
    }
    this.unfinished++;
    this.world.post(new Transfer(this, peer, isSend, data, this.heard));
  }
}
