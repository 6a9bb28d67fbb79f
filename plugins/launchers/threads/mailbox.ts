import { BroadcastChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { Word, wordOf, type Ticket } from './ticket.js';

type Letter = [name: string, contents: unknown];

/**
 * Passes named values between the threads of a job, above all shared buffers, which only a message port can carry.
 * It needs no event loop, and no help from the thread that started the job, which may be busy.
 */
export class Mailbox {
  private readonly channels = new Map<number, BroadcastChannel>();
  private readonly letters = new Map<string, unknown>();

  /** A channel keeps nothing for an end that opens later, so every rank must have its mailbox before any posts. */
  constructor(
    private readonly ticket: Ticket,
    readonly ranks: readonly number[],
  ) {
    const { jobId, rank } = ticket;
    for (const peer of ranks) {
      if (peer === rank) continue;
      const channel = new BroadcastChannel(`tsmpi ${jobId} ${Math.min(rank, peer)} ${Math.max(rank, peer)}`);
      channel.onmessage = (event) => this.file(peer, (event as { data: Letter }).data);
      this.channels.set(peer, channel.unref());
    }
  }

  post(peer: number, name: string, contents: unknown): void {
    this.channels.get(peer)!.postMessage([name, contents]);
    Atomics.add(this.ticket.records, wordOf(peer, Word.Mail), 1);
    Atomics.notify(this.ticket.records, wordOf(peer, Word.Mail));
  }

  /** Blocks until the letter has come. */
  take<T>(peer: number, name: string): T {
    const { records, rank } = this.ticket;
    const key = `${peer} ${name}`;
    while (!this.letters.has(key)) {
      const posted = Atomics.load(records, wordOf(rank, Word.Mail));
      const received = receiveMessageOnPort(this.channels.get(peer) as unknown as MessagePort);
      if (received !== undefined) this.file(peer, received.message as Letter);
      else Atomics.wait(records, wordOf(rank, Word.Mail), posted);
    }
    const contents = this.letters.get(key) as T;
    this.letters.delete(key);
    return contents;
  }

  /** Gives every rank what the first makes. */
  broadcast<T>(name: string, make: () => T): T {
    if (this.ticket.rank !== this.ranks[0]) return this.take(this.ranks[0], name);
    const contents = make();
    for (const peer of this.channels.keys()) this.post(peer, name, contents);
    return contents;
  }

  close(): void {
    for (const channel of this.channels.values()) channel.close();
  }

  private file(peer: number, [name, contents]: Letter): void {
    this.letters.set(`${peer} ${name}`, contents);
  }
}
