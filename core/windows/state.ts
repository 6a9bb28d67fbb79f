import { censusPlan } from '../communicators/census.js';
import type { Communicator } from '../communicators/communicator.js';
import { PROC_NULL } from '../constants.js';
import { MpiError, show } from '../errors.js';
import type { Port } from '../messaging/port.js';
import type { Engine } from '../progress/engine.js';
import type { Request } from '../requests/request.js';
import type { Extent } from './access.js';
import type { Blueprint } from './blueprint.js';
import { Epochs } from './epochs.js';
import { whenDone } from './messages/packets.js';
import { Routes } from './routes.js';
import { Tag } from './tags.js';

/** What the methods of one window share. They are apart from it because tools take every method for a call. */
export class WindowState {
  readonly comm: Communicator;
  readonly port: Port;
  readonly engine: Engine;
  readonly extents: readonly Extent[];
  readonly routes: Routes;
  readonly epochs: Epochs;
  freed = false;
  /** Whether `free` is being called for the end of a `using` block. */
  disposing = false;
  private everyoneLeft: Request<unknown> | undefined = undefined;
  private released = false;

  constructor(blueprint: Blueprint) {
    this.comm = blueprint.comm;
    this.port = this.comm.collective.port;
    this.engine = this.port.engine;
    this.extents = blueprint.parts;
    this.routes = new Routes(blueprint);
    this.epochs = new Epochs(this.routes.shortcuts);
    this.port.runtime.unfinished.add(this);
  }

  admit(call: string): void {
    this.engine.admit(call);
    if (this.freed) throw new MpiError('MPI_ERR_WIN', 'The window was freed.', 'Free it later.', { call });
  }

  /** Admits a call on a target. False if that is `PROC_NULL`, for which there is nothing to do. */
  admitTarget(rank: number, call: string): boolean {
    this.admit(call);
    if (this.port.holds(rank)) return true;
    if (rank === PROC_NULL) return false;
    const remedy = `Give a rank from 0 to ${this.port.size - 1}, or PROC_NULL.`;
    throw new MpiError('MPI_ERR_RANK', `The target is ${show(rank)}.`, remedy, { call });
  }

  /** Completes the operations on a rank, and gives back its lock if that was taken. */
  unlock(rank: number): void {
    const { epochs, routes } = this;
    const mode = epochs.locks.get(rank);
    epochs.locks.delete(rank);
    if (mode !== undefined) routes.target(rank).unlock(mode);
    routes.complete(rank, true);
  }

  /**
   * Ends this rank's use of the window, so that no other waits for it, and goes on serving them. The request completes
   * when all ranks have got here.
   */
  finish(): Request<unknown> {
    if (this.everyoneLeft !== undefined) return this.everyoneLeft;
    this.freed = true;
    this.epochs.closeAll();
    this.routes.completeAll(true);
    for (const rank of this.epochs.locks.keys()) this.unlock(rank);
    const all = this.comm.collective.start(censusPlan([], 'free'), Tag.Free);
    whenDone(all, () => this.engine.defer({ run: () => this.release() }));
    return (this.everyoneLeft = all);
  }

  release(): void {
    if (this.released) return;
    this.released = true;
    this.routes.close();
    this.port.runtime.unfinished.delete(this);
    this.comm.collective.free();
    this.port.runtime.contexts.release(this.comm.port.queue.id);
  }
}
