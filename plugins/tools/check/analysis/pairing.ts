// Finds the send that each receive got. Messages of one sender and tag go to receives in the order these were posted,
// which need not be the order in which the program learns of them.
import { ANY_SOURCE, ANY_TAG, Fifo } from '../../../../core/index.js';
import type { DoneEntry, RecvEntry, SendEntry } from '../entries.js';
import type { Moment } from './moment.js';

export interface Send {
  readonly kind: 'send';
  readonly entry: SendEntry;
  partner?: Receive;
  /** When it started, once the replay has got there. */
  moment?: Moment;
}

export interface Receive {
  readonly kind: 'recv';
  entry: RecvEntry;
  partner?: Send;
  moment?: Moment;
  match?: DoneEntry['match'];
  /** Later receives whose place in the order depends on this one's message. */
  readonly followers: Receive[];
}

interface Channel {
  readonly sends: Fifo<Send>;
  receives: Fifo<Receive>;
}

const keyOf = (comm: string, from: number, to: number, tag: number): string => `${comm} ${from} ${to} ${tag}`;
const patternOf = ({ comm, peer, at, tag }: RecvEntry): string => keyOf(comm, peer, at.rank, tag);

export class Pairing {
  private readonly channels = new Map<string, Channel>();
  /** The receives that have no place in a channel yet, by pattern, the earliest first. */
  private readonly posted = new Map<string, Set<Receive>>();

  constructor(private readonly paired: (send: Send, receive: Receive) => void) {}

  send(send: Send): void {
    this.update(this.keyOfSend(send), ({ sends }) => sends.push(send));
  }

  cancel(send: Send): void {
    this.update(this.keyOfSend(send), (channel) => {
      if (send.partner === undefined) return void channel.sends.remove(send);
      // The receive was for the next message, of which rank 0 had not yet heard.
      const later = channel.receives;
      send.partner.partner = undefined;
      (channel.receives = new Fifo()).push(send.partner);
      while (later.length > 0) channel.receives.push(later.shift()!);
    });
  }

  post(receive: Receive): void {
    const pattern = patternOf(receive.entry);
    this.posted.set(pattern, (this.posted.get(pattern) ?? new Set<Receive>()).add(receive));
  }

  /** Takes a receive whose `match` is known, or that has none for good. */
  settle(first: Receive): void {
    for (const ready = [first]; ready.length > 0;) {
      const receive = ready.pop()!;
      const { entry, match } = receive;
      const earlier = match && this.earlierRival(entry, match);
      if (earlier) {
        earlier.followers.push(receive);
        continue;
      }
      const peers = this.posted.get(patternOf(entry))!;
      if (peers.delete(receive) && peers.size === 0) this.posted.delete(patternOf(entry));
      if (match) this.update(keyOf(entry.comm, match.peer, entry.at.rank, match.tag), (c) => c.receives.push(receive));
      for (const follower of receive.followers.splice(0).sort((a, b) => b.entry.id - a.entry.id)) ready.push(follower);
    }
  }

  /** At the end: the sends that no receive got. */
  *unreceived(): Generator<Send> {
    for (const { sends } of this.channels.values()) while (sends.length > 0) yield sends.shift()!;
  }

  private keyOfSend({ entry }: Send): string {
    return keyOf(entry.comm, entry.at.rank, entry.peer, entry.tag);
  }

  private earlierRival({ comm, at, id }: RecvEntry, { peer, tag }: NonNullable<Receive['match']>): Receive | undefined {
    for (const from of [peer, ANY_SOURCE]) {
      for (const label of [tag, ANY_TAG]) {
        const [first] = this.posted.get(keyOf(comm, from, at.rank, label)) ?? [];
        if (first !== undefined && first.entry.id < id) return first;
      }
    }
    return undefined;
  }

  private update(key: string, change: (channel: Channel) => void): void {
    const channel = this.channels.get(key) ?? { sends: new Fifo<Send>(), receives: new Fifo<Receive>() };
    change(channel);
    while (channel.sends.length > 0 && channel.receives.length > 0) {
      const [send, receive] = [channel.sends.shift()!, channel.receives.shift()!];
      send.partner = receive;
      receive.partner = send;
      this.paired(send, receive);
    }
    if (channel.sends.length + channel.receives.length === 0) this.channels.delete(key);
    else this.channels.set(key, channel);
  }
}
