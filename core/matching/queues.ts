import type { BaseCommunicator } from '../communicators/base.js';
import { ANY_SOURCE, ANY_TAG } from '../constants.js';
import type { Arrival, Envelope, Matcher, MatchQueues } from '../contracts/device.js';
import type { RecvRequest } from '../requests/transfers.js';
import { MatchList } from './match-list.js';

/** One stream of messages that no other can be confused with. A communicator has two. */
export class Context {
  readonly posted = new MatchList<RecvRequest>(true);
  readonly unexpected = new MatchList<Arrival>(false);
  /** Receives and collectives in progress, which keep the number from being reused. */
  pending = 0;
  /** Messages sent less messages received. Over all contexts of all ranks, this adds up to those under way. */
  surplus = 0;
  /** The communicator that has or last had the number, for reports. */
  comm: BaseCommunicator | undefined = undefined;

  constructor(readonly id: number) {}
}

/** Matches receives with messages, across the core's queues and those of a device that matches by itself. */
export class Queues implements MatchQueues {
  readonly contexts: Context[] = [];
  private matcher: Matcher | undefined;
  private matchedByDevice = new Set<number>();

  get hasMatcher(): boolean {
    return this.matcher !== undefined;
  }

  delegate(matcher: Matcher, peers: readonly number[]): void {
    this.matcher = matcher;
    this.matchedByDevice = new Set(peers);
  }

  match(peer: number, context: number, tag: number): RecvRequest | undefined {
    const { posted } = this.contexts[context];
    for (;;) {
      const receive = posted.find(peer, tag, true);
      if (receive?.twin === undefined) return receive;
      receive.twin = undefined;
      if (this.matcher!.withdraw(receive)) return receive;
    }
  }

  expects(context: number): boolean {
    return !this.contexts[context].posted.empty;
  }

  hold(arrival: Arrival): void {
    this.contexts[arrival.context].unexpected.add(arrival);
  }

  post(receive: RecvRequest): void {
    const { posted, unexpected } = receive.queue;
    if (this.matcher === undefined && unexpected.empty) posted.add(receive);
    else this.matchOrPost(receive);
  }

  /** Takes back a receive that has not been accepted. False if a message has claimed it. */
  withdraw(receive: RecvRequest): boolean {
    const { matcher } = this;
    if (matcher === undefined) return receive.queue.posted.remove(receive);
    if (this.matchedByDevice.has(receive.peer)) return matcher.withdraw(receive);
    if (!receive.queue.posted.remove(receive)) return false;
    receive.twin = undefined;
    return receive.peer !== ANY_SOURCE || matcher.withdraw(receive);
  }

  /** The messages that wait in a context. A matcher can show only the first of each peer. */
  unexpectedIn(context: number): Arrival[] {
    const firsts = [...this.matchedByDevice].map((peer) => this.matcher!.probe({ peer, context, tag: ANY_TAG }, false));
    return [...this.contexts[context].unexpected.entries(), ...firsts.filter((first) => first !== undefined)];
  }

  probe(pattern: Envelope, claim: boolean): Arrival | undefined {
    const { peer, context, tag } = pattern;
    const arrival = this.contexts[context].unexpected.find(peer, tag, claim);
    if (arrival !== undefined || (peer !== ANY_SOURCE && !this.matchedByDevice.has(peer))) return arrival;
    return this.matcher?.probe(pattern, claim);
  }

  private matchOrPost(receive: RecvRequest): void {
    const { matcher } = this;
    if (matcher !== undefined && this.matchedByDevice.has(receive.peer)) return matcher.post(receive);
    const { posted, unexpected } = receive.queue;
    const arrival = unexpected.find(receive.peer, receive.tag, true);
    if (arrival !== undefined) return arrival.deliver(receive);
    posted.add(receive);
    if (matcher === undefined || receive.peer !== ANY_SOURCE) return;
    receive.twin = posted;
    matcher.post(receive);
  }
}
