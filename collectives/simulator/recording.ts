// What each rank did in a run, in its own order. An algorithm cannot tell when its transfers finish, so this is the
// same on every network, and the call can be timed without running the algorithm again.

/** The kinds of action. The operand of a transfer is its message's number, and that of a wait what it tolerates. */
export const enum Action {
  End,
  Send,
  Recv,
  Wait,
  Copy,
  Combine,
}

// An action is one word. A rank's words lie in blocks of a cache line, and a block's last word links to the next.
const KIND_BITS = 3;
const MAX_OPERAND = 2 ** 28 - 1;
const BLOCK = 16;

export const kindOf = (action: number): Action => action & ((1 << KIND_BITS) - 1);
export const operandOf = (action: number): number => action >> KIND_BITS;

const isLink = (position: number): boolean => ((position + 1) & (BLOCK - 1)) === 0;

/** A copy with twice the room. */
export function doubled<Column extends Int32Array | Float64Array>(column: Column): Column {
  const larger = new (column.constructor as new (length: number) => Column)(2 * column.length);
  larger.set(column);
  return larger;
}

export class Recording {
  messages = 0;
  /** By message. */
  senders = new Int32Array(BLOCK);
  receivers = new Int32Array(BLOCK);
  sizes = new Float64Array(BLOCK);

  private words: Int32Array;
  private used: number;
  /** By rank, the position of its next action. */
  private readonly ends: Int32Array;
  /** The sizes that are too large for an operand, which is then negative and counts back from 0 to one of these. */
  private readonly largeSizes: number[] = [];

  constructor(readonly ranks: number) {
    this.used = ranks * BLOCK;
    this.words = new Int32Array(this.used);
    this.ends = this.starts();
  }

  /** Returns the new message's number. */
  addMessage(sender: number, receiver: number, bytes: number): number {
    const message = this.messages++;
    if (message === this.sizes.length) {
      this.senders = doubled(this.senders);
      this.receivers = doubled(this.receivers);
      this.sizes = doubled(this.sizes);
    }
    this.senders[message] = sender;
    this.receivers[message] = receiver;
    this.sizes[message] = bytes;
    return message;
  }

  addWait(rank: number, tolerated: number): void {
    this.add(rank, Action.Wait, Math.min(tolerated, MAX_OPERAND));
  }

  addWork(rank: number, kind: Action, bytes: number): void {
    if (bytes > 0) this.add(rank, kind, bytes <= MAX_OPERAND ? bytes : -this.largeSizes.push(bytes));
  }

  add(rank: number, kind: Action, operand: number): void {
    let position = this.ends[rank];
    this.words[position++] = (operand << KIND_BITS) | kind;
    if (isLink(position)) {
      if (this.used === this.words.length) this.words = doubled(this.words);
      position = this.words[position] = this.used;
      this.used += BLOCK;
    }
    this.ends[rank] = position;
  }

  /** By rank, the position of its first action. */
  starts(): Int32Array {
    return new Int32Array(this.ranks).map((_, rank) => rank * BLOCK);
  }

  actionAt(position: number): number {
    return this.words[position];
  }

  after(position: number): number {
    return isLink(position + 1) ? this.words[position + 1] : position + 1;
  }

  /** The size of a copy or combination. */
  bytesOf(operand: number): number {
    return operand > 0 ? operand : this.largeSizes[-operand - 1];
  }
}
