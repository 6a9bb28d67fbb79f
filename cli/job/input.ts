import type { InputMessage } from './protocol.js';

/** Input that takes longer than this may be waiting for a prompt. */
const PROMPT_AFTER_MS = 50;

/** Hands this process's standard input to a rank, piece by piece. Until the rank asks, the input stays untouched. */
export class JobInput {
  private pieces: AsyncIterator<Uint8Array> | undefined;

  async next(showPrompt: () => void): Promise<InputMessage> {
    this.pieces ??= process.stdin[Symbol.asyncIterator]();
    const timer = setTimeout(showPrompt, process.stdin.isTTY ? 0 : PROMPT_AFTER_MS);
    const { done, value } = await this.pieces.next().finally(() => clearTimeout(timer));
    return done ? null : new Uint8Array(value);
  }
}
