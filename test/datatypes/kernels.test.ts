// Generated code takes over after some tens of thousands of blocks, so these tests move that many.
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { Datatype, pack, packExternal, packInto, transpack, unpack, unpackExternal } from 'tsmpi';
import { descriptions } from './descriptions.js';
import { build, expectSameBytes, noise, upTo } from './model.js';

const pool = noise(2 ** 16 + 1);
function filled(length, Storage = ArrayBuffer) {
  const bytes = new Uint8Array(new Storage(length));
  Buffer.from(bytes.buffer).fill(pool);
  return bytes;
}

/** Compares packing and unpacking, whole and in pieces, with a byte-by-byte copy of the flattened blocks. */
function check(type, count, { skew = 0, piece = 8192, Storage = ArrayBuffer } = {}) {
  const { offsets, lengths } = type.flatten({ count });
  const reach = (count - 1) * type.extent;
  const offset = 8 * Math.ceil(Math.max(0, -type.trueLb - Math.min(0, reach)) / 8);
  const span = offset + Math.max(0, type.trueLb + type.trueExtent + Math.max(0, reach));
  const data = filled(skew + span, Storage).subarray(skew);
  const buffer = { data, type, count, offset };
  const expected = new Uint8Array(type.size * count);
  const scattered = new Uint8Array(span);
  for (let block = 0, at = 0; block < offsets.length; block++) {
    for (let i = offset + offsets[block], end = i + lengths[block]; i < end; i++)
      scattered[i] = expected[at++] = data[i];
  }
  const ranges = upTo(Math.ceil(expected.length / piece))
    .map((i) => ({ start: i * piece, end: Math.min(expected.length, (i + 1) * piece) }))
    .reverse();

  expectSameBytes(pack(buffer), expected);
  const packed = new Uint8Array(new Storage(expected.length));
  for (const range of ranges) packInto(buffer, packed, range.start, range);
  expectSameBytes(packed, expected);

  data.fill(0);
  unpack(packed, buffer);
  expectSameBytes(data, scattered);
  data.fill(0);
  for (const range of ranges) unpack(packed, buffer, range.start, range);
  expectSameBytes(data, scattered);
}

test('many items of random types', () => {
  const types = descriptions(2).filter((description) => {
    const { size, extent } = build(description);
    return size > 0 && Math.abs(extent) < 8 * size;
  });
  const options = fc.record({ skew: fc.constantFrom(0, 0, 0, 4, 2, 1), piece: fc.constantFrom(8192, 5001) });
  const property = fc.property(types, options, (description, chosen) => {
    const type = build(description);
    check(type, Math.ceil(34_000 / type.flatten().offsets.length), chosen);
  });
  fc.assert(property, { seed: 2, numRuns: 40 });
});

describe.each(['INT8', 'INT16', 'FLOAT32', 'FLOAT64'])('of %s', (name) => {
  const base = Datatype[name];
  const steps = noise(40_001, 3);
  const places = (gap) => {
    let place = 0;
    return Array.from(steps, (step) => (place += gap + (step % 3)));
  };
  const pitch = 5 * 16 * base.size;
  const cube = Datatype.hvector(
    9,
    1,
    130 * pitch,
    Datatype.hvector(9, 1, 11 * pitch, Datatype.hvector(7, 1, pitch, base)),
  );
  const column = Datatype.resized(Datatype.vector(301, 1, 123, base), 0, base.size);
  const layouts = {
    'a vector': () => Datatype.vector(40_001, 1, 2, base),
    'a backward vector': () => Datatype.vector(40_001, 3, -5, base),
    'blocks too long to unroll': () => Datatype.vector(33_000, 35, 36, base),
    'an irregular gather': () => Datatype.indexedBlock(1, places(2), base),
    'a gather of strided parts': () => Datatype.indexedBlock(1, places(1), Datatype.vector(2, 1, 2, base)),
    'ragged blocks': () =>
      Datatype.indexed(
        steps.map((step) => step % 4),
        places(4),
        base,
      ),
    'a periodic list with a tail': () =>
      Datatype.indexedBlock(
        1,
        upTo(70_002).map((i) => 8 * (i >> 2) + [0, 1, 3, 7][i % 4]),
        base,
      ),
    'interleaved variables of a cube': () => Datatype.hvector(67, 1, base.size, cube),
    'a transpose': () => Datatype.contiguous(123, column),
  };
  test.each(Object.keys(layouts))('%s', (layout) => check(layouts[layout](), 1));

  test.each([33, 300, 5000])('rows of %d in shared memory, aligned or not', (length) => {
    const type = Datatype.vector(20, length, length + 8, base);
    for (const skew of [0, 3]) check(type, 2, { skew, Storage: SharedArrayBuffer });
  });
});

test.each([
  ['FLOAT32', Uint32Array.of(0x7f800001, 0xffa00000, 0x7fc12345, 0x80000000)],
  ['FLOAT64', BigUint64Array.of(0x7ff0000000000001n, 0xfff7fffffff7ffffn, 0x7ff8000000012345n, 0x8000000000000000n)],
])('signalling NaNs and negative zero of %s survive, before and after optimization', (name, patterns) => {
  const bytes = Buffer.alloc(2 ** 18, new Uint8Array(patterns.buffer));
  const type = Datatype.vector(bytes.length / patterns.BYTES_PER_ELEMENT / 2, 2, 3, Datatype[name]);
  for (const offset of [0, 1]) {
    const buffer = { data: new Uint8Array(type.extent + offset), type, offset };
    for (let round = 0; round < 40; round++) {
      unpack(bytes, buffer);
      expectSameBytes(pack(buffer), bytes);
    }
  }
});

test('long streams of odd records convert to external32 and transpack', () => {
  const record = Datatype.struct([1, 40, 3], [0, 8, 328], [Datatype.INT8, Datatype.FLOAT64, Datatype.INT16]);
  const source = { data: filled(500 * record.extent), type: record };
  const expected = Buffer.from(pack(source));
  for (let at = 0; at < expected.length; at += record.size) {
    expected.subarray(at + 1, at + 321).swap64();
    expected.subarray(at + 321, at + 327).swap16();
  }
  expectSameBytes(packExternal(source), expected);
  const [first, second] = [400, 335].map((extent) => ({
    data: new Uint8Array(500 * extent),
    type: Datatype.resized(record, 0, extent),
  }));
  unpackExternal(expected, first);
  transpack(first, second);
  expectSameBytes(pack(second), pack(source));
});

test('packing works where code generation is forbidden', () => {
  const program = `import { Datatype, pack } from 'tsmpi';
    const data = new Int32Array(200000).map((_, i) => i);
    const packed = new Int32Array(pack({ data, type: Datatype.vector(100000, 1, 2, Datatype.INT32) }).buffer);
    console.log(packed.length, packed.every((value, i) => value === 2 * i));`;
  const flags = ['--disallow-code-generation-from-strings', '--input-type=module', '-e', program];
  const options = {
    cwd: new URL('../..', import.meta.url),
    env: { ...process.env, FORCE_COLOR: '0' },
    timeout: 30_000,
  };
  expect(execFileSync(process.execPath, flags, options).toString()).toBe('100000 true\n');
});
