import { Fifo } from '../fifo.js';
import { Context } from './queues.js';

/** The most communicators that a rank holds at once, `world` and `self` included. */
export const MAX_COMMUNICATORS = 4096;

/**
 * Hands out pairs of contexts: an even one for a program's messages, and the next for collectives.
 *
 * Each rank numbers its own, and a sender labels a message with the receiver's number. So ranks need not agree on a
 * number, and overlapping creations cannot conflict.
 */
export class ContextTable {
  private readonly released = new Fifo<number>();

  constructor(private readonly contexts: Context[]) {}

  /** The first of a free pair, or undefined if none is left. */
  allocate(): number | undefined {
    const { contexts, released } = this;
    for (let left = released.length; left > 0; left--) {
      const id = released.shift()!;
      if (this.idle(id) && this.idle(id + 1)) return id;
      released.push(id);
    }
    const id = contexts.length;
    if (id === 2 * MAX_COMMUNICATORS) return undefined;
    contexts.push(new Context(id), new Context(id + 1));
    return id;
  }

  release(id: number): void {
    this.released.push(id);
  }

  private idle(id: number): boolean {
    return this.contexts[id].pending === 0 && this.contexts[id].unexpected.empty;
  }
}
