// The records in which Lustre tells and is told how a file is striped, as lustre_user.h lays them out on x86-64 and
// arm64: lov_user_md for a plain layout, and lov_comp_md_v1 for a composite one.

/** A stretch of a file that is striped in one way. */
export interface Component {
  readonly start: number;
  /** Just past its last byte, or Infinity. */
  readonly end: number;
  /** 0 if unknown. */
  readonly stripeSize: number;
  /** 0 if unknown. */
  readonly stripeCount: number;
  /** The target that holds the first stripe, or -1 if unknown. */
  readonly firstTarget: number;
}

export type Striping = Omit<Component, 'start' | 'end'>;

export const MOST_STRIPES = 2000;
/** The largest value of an extended attribute, which also has room for a plain record of the most stripes. */
const LARGEST_RECORD = 65536;

const MAGIC = { plain: 0x0bd10bd0, pool: 0x0bd30bd0, targetList: 0x0bd50bd0, composite: 0x0bd60bd0 };
const PLAIN = { pattern: 4, stripeSize: 24, stripeCount: 28, firstTarget: 30, bytes: 32, poolName: 16 };
const STRIPE = { target: 20, bytes: 24 };
const COMPOSITE = { entryCount: 14, bytes: 32 };
const ENTRY = { flags: 4, start: 8, end: 16, offset: 24, length: 28, bytes: 48 };
const FLAGS = { stale: 0x1, extension: 0x40, parity: 0x80 };
const ON_METADATA_SERVER = 0x100;

/** The record that asks for a layout. A size or count of 0 asks for the default; -1 is all targets, or any first one. */
export function requestRecord({ stripeSize, stripeCount, firstTarget }: Striping): Buffer {
  const record = Buffer.alloc(PLAIN.bytes);
  record.writeUInt32LE(MAGIC.plain);
  record.writeUInt32LE(stripeSize, PLAIN.stripeSize);
  record.writeUInt16LE(stripeCount & 0xffff, PLAIN.stripeCount);
  record.writeUInt16LE(firstTarget & 0xffff, PLAIN.firstTarget);
  return record;
}

/** Room for an answer, which the ioctl wants to begin with the plain magic. */
export function answerRecord(): Buffer {
  const record = Buffer.alloc(LARGEST_RECORD);
  record.writeUInt32LE(MAGIC.plain);
  return record;
}

/** Components that cover a file from 0 without end, or none if the record is foreign or cut short. */
export function componentsOf(record: Buffer): Component[] {
  if (record.length >= COMPOSITE.bytes && record.readUInt32LE() === MAGIC.composite) return compositeOf(record);
  const striping = stripingOf(record);
  return striping ? [{ start: 0, end: Infinity, ...striping }] : [];
}

function stripingOf(record: Buffer): Striping | undefined {
  if (record.length < PLAIN.bytes) return undefined;
  const magic = record.readUInt32LE();
  if (![MAGIC.plain, MAGIC.pool, MAGIC.targetList].includes(magic)) return undefined;
  const stripeSize = record.readUInt32LE(PLAIN.stripeSize);
  if (record.readUInt32LE(PLAIN.pattern) & ON_METADATA_SERVER) return { stripeSize, stripeCount: 1, firstTarget: -1 };
  // Until a component is first written, its count may be a wish such as "all targets", and it lists no stripes.
  const count = record.readUInt16LE(PLAIN.stripeCount);
  const stripeCount = count <= MOST_STRIPES ? count : 0;
  // In an answer, the header's field for the first target holds something else.
  const first = PLAIN.bytes + (magic === MAGIC.plain ? 0 : PLAIN.poolName);
  const listed = stripeCount > 0 && record.length >= first + STRIPE.bytes;
  return { stripeSize, stripeCount, firstTarget: listed ? record.readInt32LE(first + STRIPE.target) : -1 };
}

function compositeOf(record: Buffer): Component[] {
  const components: Component[] = [];
  const entriesEnd = COMPOSITE.bytes + record.readUInt16LE(COMPOSITE.entryCount) * ENTRY.bytes;
  if (entriesEnd > record.length) return [];
  for (let at = COMPOSITE.bytes; at < entriesEnd; at += ENTRY.bytes) {
    const flags = record.readUInt32LE(at + ENTRY.flags);
    const [start, end] = [ENTRY.start, ENTRY.end].map((field) => Number(record.readBigUInt64LE(at + field)));
    const last = components.at(-1);
    // A mirrored file has several components for each byte. The first that is up to date stands for them all.
    if (flags & (FLAGS.stale | FLAGS.parity) || start !== (last?.end ?? 0) || end <= start) continue;
    const offset = record.readUInt32LE(at + ENTRY.offset);
    const nested = record.subarray(offset, offset + record.readUInt32LE(at + ENTRY.length));
    // An extension is space into which the component before it will grow.
    const striping = flags & FLAGS.extension && last ? last : stripingOf(nested);
    if (striping === undefined) return [];
    components.push({ ...striping, start, end });
  }
  return components.map((component, i) => (i === components.length - 1 ? { ...component, end: Infinity } : component));
}
