import { ANY_SOURCE, type Memory, type ReceiveOperation } from '../../../core/index.js';
import type { Entry } from '../nic/entry.js';
import { overlap } from '../nic/match-list.js';
import { sizeAt } from '../nic/wire.js';
import { Field, Head, LAST_SERIAL, matchedAt, slotAt, SLOTS, State, type Boards } from './board.js';
import { Registrations, type Registration } from './registrations.js';
import type { Site } from './site.js';

/** A receive with more than this many posted before it is not shown. */
const LONGEST_LOOK_BACK = 256;

interface Shown {
  readonly entry: Entry;
  readonly receive: ReceiveOperation;
  readonly registration: Registration;
  readonly openState: number;
}

/** Keeps this rank's board: shows receives on it, and completes those that senders have filled. */
export class BypassReceiver {
  private readonly board: Memory;
  private readonly places: Int32Array;
  private readonly neighbours: readonly number[];
  private readonly registrations: Registrations;
  /** By slot, with no empty slot at the end. */
  private readonly shown: (Shown | undefined)[] = [];
  private serial = 0;
  private filled = 0;

  constructor(
    private readonly site: Site,
    boards: Boards,
  ) {
    this.board = boards.of(site.rank);
    this.places = boards.places;
    this.neighbours = site.context.peers.filter((peer) => boards.places[peer] >= 0);
    this.registrations = new Registrations(site);
  }

  /** Shows a receive that was just posted, if senders can reach its buffer and cannot be misled by it. */
  offer(entry: Entry, receive: ReceiveOperation): void {
    const { data, peer } = receive;
    if (data === undefined || !data.dense || !this.site.context.job.memory.owns(data.data.buffer)) return;
    if (peer === ANY_SOURCE ? this.neighbours.length === 0 : this.places[peer] < 0) return;
    const { shown } = this;
    const { i32, f64 } = this.board;
    const slot = shown.includes(undefined) ? shown.indexOf(undefined) : shown.length;
    if (this.serial === LAST_SERIAL && shown.length === 0) this.serial = 0;
    if (slot === SLOTS || this.serial === LAST_SERIAL || followsHiddenRival(entry)) return;

    const registration = this.registrations.acquire(data.data.buffer, peer === ANY_SOURCE ? this.neighbours : [peer]);
    const openState = ++this.serial * 4 + State.Open;
    const at = slotAt(slot);
    entry.slot = slot;
    shown[slot] = { entry, receive, registration, openState };
    i32[at + Field.High] = entry.high;
    i32[at + Field.Low] = entry.low;
    i32[at + Field.IgnoreHigh] = entry.ignoreHigh;
    i32[at + Field.IgnoreLow] = entry.ignoreLow;
    i32[at + Field.Registration] = registration.id;
    f64[(at + Field.Offset) >> 1] = data.data.byteOffset + data.start;
    f64[(at + Field.Room) >> 1] = data.bytes;
    Atomics.store(i32, at + Field.State, openState);
    Atomics.store(i32, Head.Used, shown.length);
    Atomics.store(i32, Head.Serial, this.serial);
  }

  /** Takes an entry off the board. False if a sender has claimed it. */
  retract({ slot }: Entry): boolean {
    const { openState } = this.shown[slot]!;
    if (Atomics.compareExchange(this.board.i32, slotAt(slot), openState, State.Free) !== openState) return false;
    this.vacate(slot);
    return true;
  }

  /** Tells a sender that one more of its envelopes has had its turn at the posted receives. */
  noteMatched(peer: number): void {
    const place = this.places[peer];
    if (place >= 0) Atomics.add(this.board.i32, matchedAt(place), 1);
  }

  poll(): boolean {
    if (this.shown.length === 0) return false;
    const filled = Atomics.load(this.board.i32, Head.Filled);
    if (filled === this.filled) return false;
    this.filled = filled;
    for (let slot = 0; slot < this.shown.length; slot++) {
      if ((Atomics.load(this.board.i32, slotAt(slot)) & 3) === State.Filled) this.complete(slot);
    }
    return true;
  }

  private complete(slot: number): void {
    const { board } = this;
    const { entry, receive } = this.shown[slot]!;
    const at = slotAt(slot);
    const source = board.i32[at + Field.Source];
    const bytes = sizeAt(board, (at + Field.Bytes) * 4);
    this.site.steps.note('in', 'bypass', source, bytes);
    receive.accept(source, board.i32[at + Field.Tag], bytes);
    Atomics.store(board.i32, at + Field.State, State.Free);
    entry.unlink();
    this.vacate(slot);
    receive.complete();
  }

  private vacate(slot: number): void {
    const { shown } = this;
    const { entry, registration } = shown[slot]!;
    entry.slot = -1;
    shown[slot] = undefined;
    while (shown.length > 0 && shown[shown.length - 1] === undefined) shown.pop();
    Atomics.store(this.board.i32, Head.Used, shown.length);
    this.registrations.release(registration);
  }
}

/** Whether an earlier receive, which senders cannot see, might be owed a message that fits this one. */
function followsHiddenRival(entry: Entry): boolean {
  let looked = 0;
  for (let earlier = entry.previous; earlier !== undefined; earlier = earlier.previous) {
    if (++looked > LONGEST_LOOK_BACK || (earlier.slot < 0 && overlap(earlier, entry))) return true;
  }
  return false;
}
