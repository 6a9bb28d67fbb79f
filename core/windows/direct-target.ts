import type { LockMode, WindowAccess, WindowTarget } from '../contracts/one-sided.js';
import type { Engine } from '../progress/engine.js';
import { accumulate, compareAndSwap } from './atomics.js';
import { plainAccesses, type Control } from './control.js';
import { firstByte, notAttached, type Exposure } from './exposure.js';

/** A part of a window that this rank can address. Operations are over when they return, and need nothing of its owner. */
export class DirectTarget implements WindowTarget {
  constructor(
    private readonly engine: Engine,
    private readonly caller: number,
    private readonly exposure: Exposure,
    private readonly control: Control,
  ) {}

  start(access: WindowAccess): void {
    const { kind, origin, result } = access;
    const target = this.exposure.find(access)?.slice(0, access.bytes);
    if (target === undefined) throw notAttached(this.caller, firstByte(access));
    if (kind === 'get') result!.copyFrom(target);
    else if (kind === 'put') target.copyFrom(origin!);
    else if (kind === 'accumulate') accumulate(this.control, target, access.type.element!, access.op!, origin, result);
    else compareAndSwap(this.control, target, origin!, access.compare!, result!);
    plainAccesses.unordered = true;
    if (origin !== undefined) this.control.changed();
    access.complete();
  }

  isComplete(): boolean {
    return true;
  }

  lock(mode: LockMode): void {
    const { control } = this;
    const ticket = control.takeTicket(this.caller);
    let held = control.tryLock(ticket, mode);
    if (!held) this.engine.waitUntil(() => (held ||= control.tryLock(ticket, mode)));
  }

  unlock(mode: LockMode): void {
    this.control.unlock(mode);
  }
}
