// The T3D's protocol slots. A rank has an up and a down slot for every other rank, which alone writes to it, so no slot
// needs a lock. A slot is written, awaited and reset. Data is always put by its sender: the receiver describes its
// buffer in an up slot, and the sender answers in a down slot when the data is there.
import type { Memory, Region, SharedTeam } from '../../core/index.js';
import type { Stage } from './stage.js';

const SLOT_BYTES = 32;
const POINTER_AT = 8;

export const enum Way {
  Up,
  Down,
}

const slotsOfTeam = new WeakMap<SharedTeam, Slots>();

export class Slots {
  private readonly memory: Memory;
  private watched = 0;

  private constructor(private readonly team: SharedTeam) {
    this.memory = team.segment(2 * team.size ** 2 * SLOT_BYTES);
  }

  static of(team: SharedTeam): Slots {
    if (!slotsOfTeam.has(team)) slotsOfTeam.set(team, new Slots(team));
    return slotsOfTeam.get(team)!;
  }

  /** Whether the slot that this rank waits for is full. */
  get done(): boolean {
    return Atomics.load(this.memory.i32, this.watched) !== 0;
  }

  write(way: Way, to: number): void {
    Atomics.store(this.memory.i32, this.slotAt(way, this.team.rank, to) >> 2, 1);
    this.team.wake(to);
  }

  /** Waits for a slot, and resets it. */
  take(way: Way, from: number): void {
    this.watched = this.slotAt(way, from, this.team.rank) >> 2;
    this.team.wait(this);
    Atomics.store(this.memory.i32, this.watched, 0);
  }

  /** Has a rank fill `data`: directly if it can, and otherwise through this rank's stage, a chunk at a time. */
  receive(data: Region, from: number, stage: Stage): void {
    const { team } = this;
    const direct = team.expose(data, from, this.memory, this.slotAt(Way.Up, team.rank, from) + POINTER_AT);
    const piece = direct ? data.bytes : stage.chunkBytes;
    for (let done = 0; done < data.bytes; done += piece) {
      this.write(Way.Up, from);
      this.take(Way.Down, from);
      if (!direct) data.unpack(done, Math.min(piece, data.bytes - done), stage.own, stage.chunkAt(0));
    }
  }

  /** The other half of `receive`. The two must agree on the size. */
  put(data: Region, to: number, stage: Stage): void {
    const { team } = this;
    for (let done = 0; done < data.bytes; done += stage.chunkBytes) {
      this.take(Way.Up, to);
      const target = team.reach(data.bytes, to, this.memory, this.slotAt(Way.Up, to, team.rank) + POINTER_AT);
      if (target !== undefined) target.copyFrom(data);
      else data.pack(done, Math.min(stage.chunkBytes, data.bytes - done), stage.memories[to], stage.chunkAt(0));
      this.write(Way.Down, to);
      if (target !== undefined) return;
    }
  }

  private slotAt(way: Way, writer: number, reader: number): number {
    return ((reader * this.team.size + writer) * 2 + way) * SLOT_BYTES;
  }
}
