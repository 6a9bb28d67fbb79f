import { checkSubgroup, type Group } from '../communicators/group.js';
import type { Epoch } from '../contracts/events.js';
import type { LockMode } from '../contracts/one-sided.js';
import { MpiError, show, suggest } from '../errors.js';
import { NOTHING } from '../messaging/port.js';
import { memoryBarrier } from './control.js';
import { checkLockMode, outOfEpoch } from './epochs.js';
import { WindowOperations } from './operations.js';
import type { WindowState } from './state.js';
import { Tag } from './tags.js';

/**
 * What a program promises to a synchronization call, as with the `MPI_MODE_` constants.
 * @group Programs
 */
export interface EpochAssertions {
  /** No other rank holds or wants a conflicting lock, so `lock` and `lockAll` take none. */
  readonly noCheck?: boolean;
  /** No operation follows this fence, so it opens no epoch. */
  readonly noSucceed?: boolean;
  /** No operation precedes this fence. It has no effect. */
  readonly noPrecede?: boolean;
  /** This rank has not stored to its window since the last synchronization. It has no effect. */
  readonly noStore?: boolean;
  /** No rank updates this rank's window until the next synchronization. It has no effect. */
  readonly noPut?: boolean;
}

const ASSERTIONS = ['noCheck', 'noSucceed', 'noPrecede', 'noStore', 'noPut'];
const NONE: EpochAssertions = {};
/** A store and the check for a sleeper after it may pass each other, so a sleeper looks again this often. */
const LONGEST_SLEEP_MILLISECONDS = 20;

/**
 * The calls that open and close the epochs of a {@link Win}, and complete its operations.
 * @group Programs
 */
export abstract class WindowSynchronization extends WindowOperations {
  /** Completes every rank's operations, and opens an epoch in which each may access all. All ranks call it. */
  fence(assertions: EpochAssertions = NONE): void {
    const { epochs, routes } = admit(this.state, assertions, 'fence');
    if (epochs.opener !== 'fence') epochs.requireNone('fence');
    epochs.requireUnexposed('fence');
    routes.completeAll(true);
    routes.meeting.barrier();
    epochs.used = false;
    if (assertions.noSucceed) epochs.closeAll();
    else if (epochs.opener !== 'fence') {
      epochs.begin('fence');
      epochs.openAll('fence');
    }
    routes.report('fence');
  }

  /** Lets the ranks of a group access this rank's window, until `wait`. */
  post(group: Group, assertions: EpochAssertions = NONE): void {
    const { epochs, port } = admit(this.state, assertions, 'post');
    const origins = ranksOf(this.state, group, 'post');
    epochs.requireUnexposed('post');
    epochs.exposed = origins.map((rank) => port.startRecv(NOTHING, rank, Tag.Complete, 'post'));
    // Without credit a send waits for its receive, and an origin may itself call `post` before `start`.
    for (const rank of origins) epochs.exposed.push(port.startSend(NOTHING, rank, Tag.Post, 'standard'));
  }

  /** Opens an epoch on the ranks of a group. An operation on one of them waits until it has called `post`. */
  start(group: Group, assertions: EpochAssertions = NONE): void {
    const { epochs, port } = admit(this.state, assertions, 'start');
    const targets = ranksOf(this.state, group, 'start');
    epochs.requireNone('start');
    epochs.begin('start');
    for (const rank of targets) {
      epochs.posts.set(rank, port.startRecv(NOTHING, rank, Tag.Post, 'start'));
      epochs.open(rank, 'start');
    }
  }

  /** Completes the operations since `start`, and ends its epoch. */
  complete(): void {
    const { epochs, routes, port } = admit(this.state, NONE, 'complete');
    epochs.require('start', 'complete');
    routes.completeAll(true);
    for (const rank of epochs.targets) {
      epochs.awaitPost(rank, 'complete');
      port.send(NOTHING, rank, Tag.Complete, 'standard', 'complete');
    }
    epochs.closeAll();
    routes.report('complete');
  }

  /** Blocks until the ranks named in `post` have all called `complete`, and ends its epoch. */
  wait(): void {
    for (const origin of exposure(this.state, 'wait')) origin.block('wait');
    this.state.epochs.exposed = undefined;
  }

  /** Does what `wait` does if that would not block, and says whether it did. */
  test(): boolean {
    const origins = exposure(this.state, 'test');
    this.state.engine.drain();
    if (!origins.every(({ done }) => done)) return false;
    this.state.epochs.exposed = undefined;
    return true;
  }

  /** Blocks until this rank holds the lock on a target's window, and opens an epoch on it. */
  lock(target: number, mode: LockMode = 'exclusive', assertions: EpochAssertions = NONE): void {
    const { epochs } = admit(this.state, assertions, 'lock');
    checkLockMode(mode, 'lock');
    if (!this.state.admitTarget(target, 'lock')) return;
    if (epochs.opener !== 'lock') epochs.requireNone('lock');
    else if (epochs.of(target)) outOfEpoch(`This rank has already locked rank ${target}.`, 'Unlock it first.', 'lock');
    epochs.begin('lock');
    acquire(this.state, target, mode, assertions);
  }

  /** Completes the operations on a target, and releases its lock. */
  unlock(target: number): void {
    const { state } = this;
    if (!state.admitTarget(target, 'unlock')) return;
    state.epochs.require('lock', 'unlock');
    requireLock(state, target, 'unlock');
    state.epochs.close(target);
    state.unlock(target);
    state.routes.report('unlock');
  }

  /** Takes a shared lock on every rank. It is not collective. */
  lockAll(assertions: EpochAssertions = NONE): void {
    const { epochs, port } = admit(this.state, assertions, 'lockAll');
    epochs.requireNone('lockAll');
    epochs.begin('lockAll');
    // In ascending order, so that two of these cannot wait for each other behind exclusive locks.
    for (let rank = 0; rank < port.size; rank++) acquire(this.state, rank, 'shared', assertions);
  }

  /** Completes all operations, and releases the locks of `lockAll`. */
  unlockAll(): void {
    const { epochs, routes } = admit(this.state, NONE, 'unlockAll');
    epochs.require('lockAll', 'unlockAll');
    epochs.closeAll();
    routes.completeAll(true);
    for (const rank of epochs.locks.keys()) this.state.unlock(rank);
    routes.report('unlockAll');
  }

  /** Completes the operations on a locked target, both here and there. */
  flush(target: number): void {
    flush(this.state, target, true, 'flush');
  }

  /** Completes the operations on a locked target as far as their buffers go. */
  flushLocal(target: number): void {
    flush(this.state, target, false, 'flushLocal');
  }

  /** A `flush` of every locked target. */
  flushAll(): void {
    flushAll(this.state, true, 'flushAll');
  }

  /** A `flushLocal` of every locked target. */
  flushLocalAll(): void {
    flushAll(this.state, false, 'flushLocalAll');
  }

  /** Orders this rank's own loads and stores on the window with the accesses of others, and serves any that wait. */
  sync(): void {
    this.state.admit('sync');
    this.state.engine.poll();
    memoryBarrier();
  }

  /** Blocks until a condition on this rank's part holds. It sleeps, and any rank's operation on that part wakes it. */
  waitUntil(condition: () => boolean): void {
    const { engine, routes } = admit(this.state, NONE, 'waitUntil');
    if (typeof condition !== 'function') {
      throw new MpiError('MPI_ERR_ARG', `The condition is ${show(condition)}.`, 'Pass a function.', {
        call: 'waitUntil',
      });
    }
    routes.completeAll(false);
    routes.control.watch(1);
    try {
      let holds = false;
      const goal = {
        get done(): boolean {
          return (holds ||= condition());
        },
      };
      engine.wait(goal, LONGEST_SLEEP_MILLISECONDS);
    } finally {
      routes.control.watch(-1);
    }
  }

  /** By what right this rank may access a target now; undefined if it may not. */
  getEpoch(target: number): Epoch | undefined {
    return this.state.port.holds(target) ? this.state.epochs.of(target) : undefined;
  }
}

function admit(state: WindowState, assertions: EpochAssertions, call: string): WindowState {
  state.admit(call);
  if (assertions === NONE) return state;
  if (typeof assertions !== 'object' || assertions === null) {
    const remedy = 'Pass an object such as { noCheck: true }, or nothing.';
    throw new MpiError('MPI_ERR_ASSERT', `The assertions are ${show(assertions)}.`, remedy, { call });
  }
  const unknown = Object.keys(assertions).find((name) => !ASSERTIONS.includes(name));
  if (unknown === undefined) return state;
  throw new MpiError('MPI_ERR_ASSERT', `There is no assertion ${show(unknown)}.`, suggest(unknown, ASSERTIONS), {
    call,
  });
}

function ranksOf({ comm }: WindowState, group: Group, call: string): number[] {
  checkSubgroup(comm.group, group, call);
  return group.members.map((peer) => comm.group.rankOf(peer));
}

function exposure(state: WindowState, call: string): NonNullable<WindowState['epochs']['exposed']> {
  state.admit(call);
  return state.epochs.exposed ?? outOfEpoch('No epoch of post is open.', 'Call post first.', call);
}

function acquire({ epochs, routes }: WindowState, rank: number, mode: LockMode, { noCheck }: EpochAssertions): void {
  if (!noCheck) {
    routes.target(rank).lock(mode);
    epochs.locks.set(rank, mode);
  }
  epochs.open(rank, mode);
}

function requireLock({ epochs }: WindowState, rank: number, call: string): void {
  if (epochs.isPassive && epochs.of(rank) !== undefined) return;
  outOfEpoch(`This rank has not locked rank ${rank}.`, 'Call lock or lockAll first.', call);
}

function flush(state: WindowState, target: number, remotely: boolean, call: string): void {
  const { epochs, routes } = state;
  // Whatever went to a target that has a shortcut is over already.
  if (epochs.shortcutTo(target) !== undefined && epochs.isPassive && state.engine.open) routes.order();
  else flushChecked(state, target, remotely, call);
  routes.report(call);
}

function flushChecked(state: WindowState, target: number, remotely: boolean, call: string): void {
  if (!state.admitTarget(target, call)) return;
  requireLock(state, target, call);
  state.routes.complete(target, remotely);
}

function flushAll(state: WindowState, remotely: boolean, call: string): void {
  state.admit(call);
  if (!state.epochs.isPassive) outOfEpoch('This rank holds no lock.', 'Call lock or lockAll first.', call);
  state.routes.completeAll(remotely);
  state.routes.report(call);
}
