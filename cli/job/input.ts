import type { MessagePort } from 'node:worker_threads';
import type { InputMessage } from './protocol.js';

/** Hands this process's standard input to a rank, piece by piece. Until the rank asks, the input stays untouched. */
export class JobInput {
  private pieces: AsyncIterator<Uint8Array> | undefined;

  async sendNext(port: MessagePort): Promise<void> {
    this.pieces ??= process.stdin[Symbol.asyncIterator]();
    const { done, value } = await this.pieces.next();
    port.postMessage((done ? null : new Uint8Array(value)) satisfies InputMessage);
  }
}
