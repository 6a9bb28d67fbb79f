import { Datatype, packInto, Region, unpack, type PoolBlock, type TypedBuffer } from '../../core/index.js';

/** A group with fewer runs is cheaper to list than to make a type of. */
const FEWEST_IN_VECTOR = 8;

/** Ascending runs of a file, as groups of evenly spaced ones, so that a regular view takes little room. */
export class Runs {
  /** The data in all runs. */
  bytes = 0;
  /** How many runs there are. */
  count = 0;
  /** Just past the last byte. */
  end = 0;
  private readonly list: number[] = [];

  static from(groups: Float64Array): Runs {
    const runs = new Runs();
    for (let i = 0; i < groups.length; i += 4) runs.add(groups[i], groups[i + 1], groups[i + 2], groups[i + 3]);
    return runs;
  }

  static single(offset: number, length: number): Runs {
    const runs = new Runs();
    runs.add(offset, length);
    return runs;
  }

  get start(): number {
    return this.list[0];
  }

  /** The offset, length, count and stride of each group. */
  get groups(): readonly number[] {
    return this.list;
  }

  add(offset: number, length: number, count = 1, stride = 0): void {
    const { list } = this;
    const last = list.length - 4;
    const single = last >= 0 && list[last + 2] === 1;
    if (single && offset === this.end && count === 1) {
      list[last + 1] += length;
      this.count--;
    } else if (count === 1 && list[last + 1] === length && single) {
      list[last + 2] = 2;
      list[last + 3] = offset - list[last];
    } else if (
      list[last + 1] === length &&
      offset === list[last] + list[last + 2] * list[last + 3] &&
      !single &&
      (count === 1 || stride === list[last + 3])
    ) {
      list[last + 2] += count;
    } else list.push(offset, length, count, stride);
    this.count += count;
    this.bytes += count * length;
    this.end = offset + (count - 1) * stride + length;
  }

  /** The runs as they lie in a buffer whose first byte stands for the offset `origin`. */
  within(buffer: PoolBlock, origin: number): Region {
    const offset = buffer.at + this.start - origin;
    if (this.count === 1) return Region.over(buffer.memory.u8, offset, this.bytes);
    return Region.of({ data: buffer.memory.u8, type: layoutOf(this.list), count: 1, offset }, 'MpiFile');
  }

  /** Copies a stream to the runs of such a buffer for a write, or from them for a read. A short stream uses the first. */
  copy(operation: 'read' | 'write', data: Region, buffer: PoolBlock, origin: number): void {
    const { list } = this;
    if (data.bytes === 0) return;
    if (list.length <= LARGEST_REMEMBERED || this.count >= (FEWEST_IN_VECTOR * list.length) / 4) {
      const there = this.within(buffer, origin).slice(0, data.bytes);
      return operation === 'write' ? copyStream(there, data) : copyStream(data, there);
    }
    // Making a type of an irregular list, to use once, costs several times as much as the copy.
    for (let i = 0, done = 0; i < list.length; i += 4) {
      for (let run = 0, at = buffer.at + list[i] - origin; run < list[i + 2]; run++, at += list[i + 3]) {
        const length = Math.min(list[i + 1], data.bytes - done);
        if (operation === 'write') data.pack(done, length, buffer.memory, at);
        else data.unpack(done, length, buffer.memory, at);
        done += length;
      }
    }
  }
}

/** Rounds of a regular view repeat a few layouts, and a type that is used again has its copying code ready. */
const recent = new Map<string, Datatype>();
const RECENT_LAYOUTS = 64;
const LARGEST_REMEMBERED = 4 * 16;

function layoutOf(list: readonly number[]): Datatype {
  if (list.length > LARGEST_REMEMBERED) return buildLayout(list);
  const key = list.map((value, i) => (i % 4 === 0 ? value - list[0] : value)).join();
  if (!recent.has(key)) {
    if (recent.size === RECENT_LAYOUTS) recent.clear();
    recent.set(key, buildLayout(list));
  }
  return recent.get(key)!;
}

function buildLayout(list: readonly number[]): Datatype {
  const [lengths, offsets, types]: [number[], number[], Datatype[]] = [[], [], []];
  for (let i = 0; i < list.length; i += 4) {
    const [length, count, stride] = [list[i + 1], list[i + 2], list[i + 3]];
    const listed = count < FEWEST_IN_VECTOR;
    for (let run = 0; run < (listed ? count : 1); run++) {
      offsets.push(list[i] - list[0] + run * stride);
      lengths.push(listed ? length : 1);
      types.push(listed ? Datatype.BYTE : Datatype.hvector(count, length, stride, Datatype.BYTE));
    }
  }
  const plain = types.every((type) => type === Datatype.BYTE);
  return plain ? Datatype.hindexed(lengths, offsets, Datatype.BYTE) : Datatype.struct(lengths, offsets, types);
}

/** Part of a dense region, of at most 4 GiB, as bytes. */
export function bytesOf({ data, start }: Region, from: number, length: number): Uint8Array {
  return new Uint8Array(data.buffer, data.byteOffset + start + from, length);
}

export function bufferOf({ data, type, count, origin }: Region): TypedBuffer {
  return { data, type, count, offset: origin };
}

/** Copies between streams of one length, of at most 1 GiB: in one pass, if either is dense. */
export function copyStream(target: Region, source: Region): void {
  const rangeOf = ({ start, bytes }: Region): { start: number; end: number } => ({ start, end: start + bytes });
  if (target.dense === source.dense) target.copyFrom(source);
  else if (target.dense) packInto(bufferOf(source), bytesOf(target, 0, target.bytes), 0, rangeOf(source));
  else unpack(bytesOf(source, 0, source.bytes), bufferOf(target), 0, rangeOf(target));
}
