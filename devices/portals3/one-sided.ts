// Windows as on the XT3: an operation moves nothing when it is called. It waits in a list until its epoch ends or is
// flushed, and then travels as two-sided messages, a limited number at a time.
import { Fifo } from '../../core/index.js';
import type { LockMode, OneSided, WindowAccess, WindowContext, WindowTarget } from '../../core/index.js';
import type { Steps } from '../common/steps.js';
import type { Portals3Settings } from './settings.js';

/** A list that grows this long is sent early, so that an endless epoch takes bounded memory. */
const LONGEST_LIST = 65_536;

export function deferredWindows(settings: Portals3Settings, steps: Steps): OneSided {
  return {
    open(window) {
      const throttle = new Throttle(window, settings);
      return { target: (rank) => new DeferredTarget(window.generic(rank), window.peers[rank], throttle, steps) };
    },
  };
}

/** Limits the requests that a rank has outstanding on one window, and its share of each target's buffer. */
class Throttle {
  private readonly bytesAt = new Map<WindowTarget, number>();
  private readonly mostRequests: number;
  private readonly share: number;
  private requests = 0;

  constructor(
    private readonly window: WindowContext,
    settings: Portals3Settings,
  ) {
    this.mostRequests = settings.rmaMaxOutstandingRequests;
    this.share = settings.rmaBufferSize / Math.max(window.peers.length - 1, 1);
  }

  /** Whether a request may go now, which counts it. One that is larger than the share goes alone. */
  admits(target: WindowTarget, bytes: number): boolean {
    const held = this.bytesAt.get(target) ?? 0;
    if (this.requests === this.mostRequests || (held > 0 && held + bytes > this.share)) return false;
    this.requests++;
    this.bytesAt.set(target, held + bytes);
    return true;
  }

  /** Waits until nothing is outstanding. */
  drain(): void {
    const targets = [...this.bytesAt.keys()];
    this.window.waitUntil(() => targets.every((target) => target.isComplete(true)));
    this.bytesAt.clear();
    this.requests = 0;
  }
}

class DeferredTarget implements WindowTarget {
  private readonly list = new Fifo<WindowAccess>();

  constructor(
    private readonly messages: WindowTarget,
    private readonly peer: number,
    private readonly throttle: Throttle,
    private readonly steps: Steps,
  ) {}

  start(access: WindowAccess): void {
    this.list.push(access);
    this.steps.note('local', 'rma-defer', this.peer, access.bytes);
    if (this.list.length >= LONGEST_LIST) this.flush();
  }

  flush(): void {
    const { list, messages, throttle, steps, peer } = this;
    while (list.length > 0) {
      const { bytes, origin } = list.peek()!;
      if (throttle.admits(messages, origin?.bytes ?? 0)) {
        steps.note('out', 'rma-request', peer, bytes);
        messages.start(list.shift()!);
      } else {
        steps.note('local', 'rma-throttle', peer, 0);
        throttle.drain();
      }
    }
  }

  isComplete(remotely: boolean): boolean {
    return this.list.length === 0 && this.messages.isComplete(remotely);
  }

  lock(mode: LockMode): void {
    this.messages.lock(mode);
  }

  unlock(mode: LockMode): void {
    this.flush();
    this.messages.unlock(mode);
  }
}
