import type { Communicator } from '../communicators/communicator.js';
import { MpiError } from '../errors.js';
import { checkComm } from '../windows/creation.js';
import type { Protocol } from './protocols.js';
import { WindowBoard } from './window-board.js';

/** One rank's side of a lock: what it holds, and the checks on each call. */
export class Holder {
  private readonly board: WindowBoard;
  private claim: readonly number[] | undefined = undefined;

  constructor(
    comm: Communicator,
    private readonly protocol: Protocol,
    call: string,
  ) {
    checkComm(comm, call);
    this.board = new WindowBoard(comm, protocol.width);
    // Finalize goes through these in order, and giving the lock back needs the window.
    const { state } = this.board.window;
    const { unfinished } = comm.port.runtime;
    unfinished.delete(state);
    unfinished.add(this).add(state);
  }

  get held(): boolean {
    return this.claim !== undefined;
  }

  lock(claim: readonly number[]): Disposable {
    this.admit('lock', false);
    this.protocol.acquire(this.board, claim);
    this.claim = claim;
    return new Tenure(this, claim);
  }

  unlock(): void {
    this.admit('unlock', true);
    this.finish();
  }

  free(): void {
    this.admit('free', false);
    this.release();
    this.board.window.free();
  }

  dispose(): void {
    this.finish();
    this.release();
    this.board.window[Symbol.dispose]();
  }

  /** Gives the lock back if it is held, and by this claim if one is named. */
  finish(claim = this.claim): void {
    if (claim === undefined || claim !== this.claim) return;
    this.claim = undefined;
    this.protocol.release(this.board, claim);
  }

  release(): void {
    this.board.window.state.port.runtime.unfinished.delete(this);
  }

  private admit(call: string, held: boolean): void {
    const { engine, freed } = this.board.window.state;
    engine.admit(call);
    if (freed) throw new MpiError('MPI_ERR_WIN', 'The lock was freed.', 'Free it later.', { call });
    if (this.held === held) return;
    const [problem, remedy] = held
      ? ['This rank does not hold the lock.', 'Call lock first.']
      : ['This rank holds the lock already.', 'Call unlock first.'];
    throw new MpiError('MPI_ERR_RMA_SYNC', problem, remedy, { call });
  }
}

/** Ends one holding of a lock, and never a later one. */
class Tenure implements Disposable {
  constructor(
    private readonly holder: Holder,
    private readonly claim: readonly number[],
  ) {}

  [Symbol.dispose](): void {
    this.holder.finish(this.claim);
  }
}
