import { Datatype } from 'tsmpi';
import { denseShape, divisor, shapeOf } from './shapes.js';

export const bytesOf = (array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

export function sameBytes(got, expected, what) {
  const [a, b] = [bytesOf(got), bytesOf(expected)];
  if (Buffer.compare(a, b) === 0) return;
  if (a.length !== b.length) throw new Error(`Wrong length of ${what}: ${a.length} bytes, and not ${b.length}.`);
  const differs = (byte, i) => byte !== b[i];
  const [first, last] = [a.findIndex(differs), a.findLastIndex(differs)];
  throw new Error(`Wrong bytes in ${what}: ${first} to ${last} of ${a.length}; ${a[first]} should be ${b[first]}.`);
}

/** Copies the packed `bytes` to where items of a shape lie in `image`, or with `gather` the other way. */
export function spread({ runs, span }, width, bytes, image, origin, gather = false) {
  for (let done = 0; done < bytes.length; origin += span * width) {
    for (let run = 0; run < runs.length; run++) {
      let at = origin + runs[run][0] * width;
      const end = Math.min(done + runs[run][1] * width, bytes.length);
      if (gather) while (done < end) bytes[done++] = image[at++];
      else if (end - done > 200) image.set(bytes.subarray(done, (done = end)), at);
      else while (done < end) image[at++] = bytes[done++];
    }
  }
}

/** Items of a shape in some kind of memory, beside a model of every byte there, gaps and margins included. */
export class Area {
  constructor({ mpi, own }, Class, shape, items) {
    const width = Class.BYTES_PER_ELEMENT;
    const margin = own.pick([0, 0, 1, 3, 8]);
    const length = shape.span * items + 2 * margin;
    const memory = own.pick(['ordinary', 'ordinary', 'ordinary', 'mpi.alloc', 'mpi.alloc', 'shared']);
    if (memory === 'mpi.alloc') this.data = mpi.alloc(Class, length);
    else this.data = new Class(memory === 'shared' ? new SharedArrayBuffer(length * width) : length);
    Object.assign(this, { shape, items, width, memory, offset: margin * width, image: bytesOf(this.data) });
    this.model = new Uint8Array(length * width).fill(own.below(256));
    this.image.set(this.model);
    /** The elements as a bare typed array, if they lie side by side. */
    if (shape.plain) this.array = margin === 0 ? this.data : this.data.subarray(margin, length - margin);
    this.buffer = this.array !== undefined && own.chance(0.8) ? this.array : this.described({ count: items });
  }

  /** Room for `length` elements, laid out as this rank likes. */
  static of(rank, Class, length) {
    const items = rank.own.chance(0.5) ? 1 : divisor(rank.own, length);
    return new Area(rank, Class, anyShape(rank.own, Class, length / items), items);
  }

  static plain(rank, Class, length) {
    return new Area(rank, Class, denseShape(Datatype.of(new Class(0)), 1), length);
  }

  described(counts) {
    return { data: this.data, type: this.shape.type, offset: this.offset, ...counts };
  }

  /** Records that the library is to store `values`, from the given item on. */
  expect(values, item = 0, image = this.model) {
    spread(this.shape, this.width, bytesOf(values), image, this.offset + item * this.shape.span * this.width);
    return this;
  }

  write(values, item = 0) {
    return this.expect(values, item).expect(values, item, this.image);
  }

  check(what) {
    sameBytes(this.image, this.model, `${what} (${this.memory} memory, ${this.shape.type.getEnvelope().combiner})`);
  }

  /** Checks, and then overwrites, so that whoever still reads the buffer gets wrong bytes. */
  retire(what) {
    this.check(what);
    this.image.fill(0xdd);
    this.model.fill(0xdd);
  }
}

export function anyShape(random, Class, length) {
  const base = Datatype.of(new Class(0));
  return random.chance(0.6) ? denseShape(base, length) : shapeOf(random, base, length);
}
