import fc from 'fast-check';
import { Datatype, pack, packExternal, packInto, transpack, unpack, unpackExternal } from 'tsmpi';
import { descriptions } from './descriptions.js';
import {
  bufferFor,
  build,
  byteOffsets,
  entriesOf,
  expectSameBytes,
  noise,
  SIZES,
  typeMap,
  upTo,
  widthOf,
} from './model.js';

const types = descriptions(3).filter((description) => build(description).size <= 1500);
const fraction = fc.integer({ min: 0, max: 100 }).map((percent) => percent / 100);

/** Checks a property of a few items of a random type, and of a random range of their stream. */
function holds(property, numRuns = 300) {
  const check = (description, count, a, b) => {
    const type = build(description);
    const entries = entriesOf(description, count);
    const offsets = byteOffsets(entries);
    const [start, end] = [Math.min(a, b), Math.max(a, b)].map((part) => Math.round(part * offsets.length));
    property({ description, type, count, entries, offsets, start, end });
  };
  fc.assert(fc.property(types, fc.integer({ min: 0, max: 3 }), fraction, fraction, check), { seed: 1, numRuns });
}

function runsOf(offsets) {
  const runs = [];
  for (const offset of offsets) {
    if (runs.length > 0 && runs.at(-1)[0] + runs.at(-1)[1] === offset) runs.at(-1)[1]++;
    else runs.push([offset, 1]);
  }
  return runs;
}

test('sizes, bounds, density and the element follow the type map', () => {
  holds(({ description, type }) => {
    const { entries, lb, extent } = typeMap(description);
    const offsets = byteOffsets(entries);
    const trueLb = offsets.length ? Math.min(...offsets) : 0;
    const names = new Set(entries.map(([, name]) => name));
    expect({ ...type }).toMatchObject({
      size: offsets.length,
      lb: lb + 0,
      extent: extent + 0,
      trueLb: trueLb + 0,
      trueExtent: offsets.length ? Math.max(...offsets) + 1 - trueLb : 0,
      dense: runsOf(byteOffsets(entriesOf(description, 2))).length <= 1,
    });
    expect(type.element?.name).toBe(names.size === 1 ? [...names][0] : undefined);
  }, 800);
});

test('any range packs, and unpacks without touching another byte', () => {
  holds(({ type, count, offsets, start, end }) => {
    const buffer = bufferFor(type, count, offsets, start % 8);
    const expected = Uint8Array.from(offsets, (offset) => buffer.data[buffer.offset + offset]);
    expectSameBytes(pack(buffer), expected);

    const part = new Uint8Array(end - start + 6);
    expect(packInto(buffer, part, 3, { start, end })).toBe(3 + end - start);
    expectSameBytes(part, Uint8Array.from([0, 0, 0, ...expected.subarray(start, end), 0, 0, 0]));

    const incoming = noise(end - start, 7);
    const after = buffer.data.slice();
    offsets.slice(start, end).forEach((offset, i) => (after[buffer.offset + offset] = incoming[i]));
    expect(unpack(incoming, buffer, 0, { start, end })).toBe(end - start);
    expectSameBytes(buffer.data, after);
  });
});

test('flatten and countBlocks give the longest runs, all at once or a few at a time', () => {
  holds(({ type, count, offsets, start, end }) => {
    const expected = runsOf(offsets.slice(start, end)).join(' ');
    const pairs = (blocks) => Array.from(blocks.offsets, (offset, i) => [offset, blocks.lengths[i]]);
    const all = type.flatten({ count, start, end });
    expect([pairs(all).join(' '), all.end]).toEqual([expected, end]);
    expect(type.countBlocks({ count, start, end })).toBe(all.offsets.length);

    const found = [];
    for (let position = start; position < end;) {
      const some = type.flatten({ count, start: position, end, maxBlocks: 3 });
      expect(some.offsets.length).toBe(Math.min(3, all.offsets.length - found.length));
      found.push(...pairs(some));
      position = some.end;
    }
    expect(found.join(' ')).toBe(expected);
  });
});

test.each(['blocks', 'vectors'])('a visitor of %s sees every byte with its element type and position', (kind) => {
  holds(({ type, count, entries, offsets, start, end }) => {
    const names = entries.flatMap(([, name]) => Array(SIZES[name]).fill(name));
    const seen = [];
    const block = (offset, length, element, position) => {
      for (let i = 0; i < length; i++) seen.push([offset + i, element.name, position + i]);
    };
    const vector = (offset, length, element, position, blocks, stride) => {
      for (let i = 0; i < blocks; i++) block(offset + i * stride, length, element, position + i * length);
    };
    expect(type.visit(kind === 'blocks' ? { block } : { block, vector }, { count, start, end })).toBe(end);
    expect(seen.join(' ')).toBe(
      offsets
        .map((offset, i) => [offset, names[i], i])
        .slice(start, end)
        .join(' '),
    );
  });
});

test('elementsIn counts whole elements', () => {
  holds(({ type, entries, end }) => {
    let bytes = 0;
    const boundaries = [0, ...entries.map(([, name]) => (bytes += SIZES[name]))];
    expect(type.elementsIn(end)).toBe(boundaries.includes(end) ? boundaries.indexOf(end) : undefined);
    expect(type.elementsIn(boundaries[entries.length >> 1])).toBe(entries.length >> 1);
  });
});

test('external32 reverses each number, and unpacks to the same items', () => {
  holds(({ type, count, entries, offsets }) => {
    const buffer = bufferFor(type, count, offsets);
    const reversed = entries.flatMap(([offset, name]) =>
      upTo(SIZES[name]).map((i) => offset + (i ^ (widthOf(name) - 1))),
    );
    const external = packExternal(buffer);
    expectSameBytes(
      external,
      Uint8Array.from(reversed, (offset) => buffer.data[buffer.offset + offset]),
    );
    const blank = { ...buffer, data: new Uint8Array(buffer.data.length) };
    unpackExternal(external, blank);
    expectSameBytes(pack(blank), pack(buffer));
  });
});

test('transpack keeps the order of the stream', () => {
  const sparse = Datatype.resized(Datatype.BYTE, 0, 3);
  holds(({ type, count, offsets }) => {
    const source = bufferFor(type, count, offsets);
    const data = new Uint8Array(3 * offsets.length + 3);
    expect(transpack(source, { data, type: sparse })).toBe(offsets.length);
    expectSameBytes(
      data,
      data.map((_, i) => (i % 3 === 0 ? source.data[source.offset + offsets[i / 3]] : 0)),
    );
  });
});

test('getContents gives back the arguments', () => {
  const describe = (value) => {
    if (Array.isArray(value)) return value.map(describe);
    if (!(value instanceof Datatype)) return value;
    const { combiner, args } = value.getContents();
    return combiner === 'named' ? args[0] : [combiner, ...describe(args)];
  };
  holds(({ description, type }) => expect(JSON.stringify(describe(type))).toBe(JSON.stringify(description)));
});
