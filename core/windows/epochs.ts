import type { Epoch } from '../contracts/events.js';
import type { LockMode } from '../contracts/one-sided.js';
import { MpiError, show } from '../errors.js';
import type { Request } from '../requests/request.js';
import type { Shortcut } from './shortcut.js';

/** The call that opened a rank's access epoch on a window. */
type Opener = 'fence' | 'start' | 'lock' | 'lockAll';

const CLOSERS: Record<Opener, string> = { fence: 'fence', start: 'complete', lock: 'unlock', lockAll: 'unlockAll' };

export function outOfEpoch(problem: string, remedy: string, call: string): never {
  throw new MpiError('MPI_ERR_RMA_SYNC', problem, remedy, { call });
}

export function checkLockMode(mode: LockMode, call: string): void {
  if (mode === 'exclusive' || mode === 'shared') return;
  const remedy = "Pass 'exclusive' or 'shared', after what is to be locked.";
  throw new MpiError('MPI_ERR_LOCKTYPE', `The mode is ${show(mode)}.`, remedy, { call });
}

/** Which targets a rank may access, and by what right. */
export class Epochs {
  opener: Opener | undefined = undefined;
  /** Whether there has been an operation since the last fence. Without one, a fence has opened nothing. */
  used = false;
  /** The shortcut to each rank that may be accessed at once. */
  private readonly ready: (Shortcut | undefined)[];
  /** After `start`: the message by which each target says that it has posted, until it has been waited for. */
  readonly posts = new Map<number, Request<unknown>>();
  /** The locks that were really taken, which those under `noCheck` are not. */
  readonly locks = new Map<number, LockMode>();
  /** After `post`: the message by which each origin says that it has completed. */
  exposed: Request<unknown>[] | undefined = undefined;
  private readonly epochs: (Epoch | undefined)[];
  private opened = 0;

  constructor(private readonly shortcuts: readonly (Shortcut | undefined)[]) {
    this.ready = shortcuts.map(() => undefined);
    this.epochs = shortcuts.map(() => undefined);
  }

  of(rank: number): Epoch | undefined {
    return this.epochs[rank];
  }

  /** Takes an unchecked rank. */
  shortcutTo(rank: number): Shortcut | undefined {
    return typeof rank === 'number' ? this.ready[rank] : undefined;
  }

  get isPassive(): boolean {
    return this.opener === 'lock' || this.opener === 'lockAll';
  }

  /** The ranks that may be accessed. */
  get targets(): number[] {
    return [...this.epochs.keys()].filter((rank) => this.epochs[rank] !== undefined);
  }

  /** Refuses a call that must not be made inside an access epoch. */
  requireNone(call: string): void {
    const { opener } = this;
    if (opener === undefined || (opener === 'fence' && !this.used)) return;
    outOfEpoch(`The epoch that ${opener} opened is still open.`, `Call ${CLOSERS[opener]} first.`, call);
  }

  requireUnexposed(call: string): void {
    if (this.exposed !== undefined) outOfEpoch('The epoch that post opened is still open.', 'Call wait first.', call);
  }

  require(opener: Opener, call: string): void {
    if (this.opener !== opener) outOfEpoch(`No epoch of ${opener} is open.`, `Call ${opener} first.`, call);
  }

  /** Ends the epoch of a fence that nothing has used, for another kind to begin. */
  begin(opener: Opener): void {
    if (this.opener === 'fence') this.closeAll();
    this.opener = opener;
  }

  open(rank: number, epoch: Epoch): void {
    this.epochs[rank] = epoch;
    this.opened++;
    if (!this.posts.has(rank)) this.ready[rank] = this.shortcuts[rank];
  }

  openAll(epoch: Epoch): void {
    for (let rank = 0; rank < this.epochs.length; rank++) this.open(rank, epoch);
  }

  /** Waits until a target of `start` has posted. */
  awaitPost(rank: number, call: string): void {
    const post = this.posts.get(rank);
    if (post === undefined) return;
    post.block(call);
    this.posts.delete(rank);
    this.ready[rank] = this.shortcuts[rank];
  }

  close(rank: number): void {
    this.epochs[rank] = this.ready[rank] = undefined;
    if (--this.opened === 0) this.opener = undefined;
  }

  closeAll(): void {
    this.epochs.fill(undefined);
    this.ready.fill(undefined);
    this.opened = 0;
    this.opener = undefined;
  }
}
