// A target's datatype travels once, as the calls that made it, and is then known by the number of a slot.
// Both sides change their slots in the order of the packets, so they always agree.
import type { DatatypeContents } from '../../datatypes/contents.js';
import { Datatype } from '../../datatypes/datatype.js';
import type { Memory } from '../../memory/memory.js';
import { Region } from '../../memory/region.js';
import { HEADER_BYTES, type Header } from './packets.js';

const SLOTS = 64;
/** These are known everywhere, by negative numbers. */
const PREDEFINED: readonly Datatype[] = Object.values(Datatype).filter((type) => type instanceof Datatype);
const PREDEFINED_SLOTS = new Map(PREDEFINED.map((type, index) => [type, -1 - index]));

/** A constructor and its arguments, among which `{ step }` stands for the type that an earlier step made. */
type Step = [combiner: DatatypeContents['combiner'], args: unknown[]];

/** A type that is used many times in a tree is described once, or the text could grow exponentially. */
export function describeType(root: Datatype): Region {
  const steps: Step[] = [];
  const known = new Map<Datatype, number>();
  const encode = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(encode);
    if (!(value instanceof Datatype)) return value;
    if (!known.has(value)) {
      const { combiner, args } = value.getContents();
      known.set(value, steps.push([combiner, args.map(encode)]) - 1);
    }
    return { step: known.get(value) };
  };
  encode(root);
  const text = Buffer.from(JSON.stringify(steps));
  return Region.over(text, 0, text.length);
}

function rebuildType(text: string): Datatype {
  const made: Datatype[] = [];
  const decode = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(decode);
    return typeof value === 'object' && value !== null ? made[(value as { step: number }).step] : value;
  };
  for (const [combiner, args] of JSON.parse(text) as Step[]) {
    if (combiner === 'named') made.push(PREDEFINED.find(({ name }) => name === args[0])!);
    else made.push((Datatype[combiner] as (...args: unknown[]) => Datatype)(...args.map(decode)));
  }
  return made.at(-1)!;
}

/** The types that one target has been told of. */
export class SentTypes {
  private readonly serials = new WeakMap<Datatype, number>();
  private sent = 0;

  slotOf(type: Datatype): number | undefined {
    const serial = this.serials.get(type);
    return serial !== undefined && serial >= this.sent - SLOTS ? serial % SLOTS : PREDEFINED_SLOTS.get(type);
  }

  /** Gives a type the oldest slot. */
  assign(type: Datatype): number {
    this.serials.set(type, this.sent);
    return this.sent++ % SLOTS;
  }
}

/** The types that one origin has told of. */
export class ReceivedTypes {
  private readonly slots: Datatype[] = [];
  private text: Buffer | undefined;

  at(slot: number): Datatype {
    return slot < 0 ? PREDEFINED[-1 - slot] : this.slots[slot];
  }

  define({ slot, count, from, length }: Header, packet: Memory): void {
    this.text ??= Buffer.allocUnsafe(count);
    this.text.set(packet.u8.subarray(HEADER_BYTES, HEADER_BYTES + length), from);
    if (from + length < count) return;
    this.slots[slot] = rebuildType(this.text.toString());
    this.text = undefined;
  }
}
