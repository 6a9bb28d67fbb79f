import {
  Datatype,
  pack,
  packExternal,
  packExternalInto,
  packInto,
  packSize,
  transpack,
  unpack,
  unpackExternal,
} from 'tsmpi';

const { BYTE, INT32, FLOAT64 } = Datatype;
const boundsOf = ({ size, lb, extent, trueLb, trueExtent }) => [size, lb, extent, trueLb, trueExtent];

describe('faults met in other libraries', () => {
  test('a type of no bytes is legal in every call', () => {
    const type = Datatype.contiguous(0, INT32);
    const buffer = { data: Int32Array.of(7), type, count: 1 };
    const bytes = Uint8Array.of(1, 2, 3);
    expect([pack(buffer).length, packExternal(buffer).length, packSize(type, 5)]).toEqual([0, 0, 0]);
    expect([unpack(bytes, buffer, 2), unpackExternal(bytes, buffer, 2), packInto(buffer, bytes, 2)]).toEqual([2, 2, 2]);
    expect([type.elementsIn(0), type.countBlocks(), type.flatten().end, transpack(buffer, buffer)]).toEqual([
      0, 0, 0, 0,
    ]);
    expect([...buffer.data, ...bytes]).toEqual([7, 1, 2, 3]);
  });

  test('empty blocks do not count towards bounds', () => {
    expect(boundsOf(Datatype.indexed([0], [5], INT32))).toEqual([0, 0, 0, 0, 0]);
    expect(boundsOf(Datatype.indexed([0, 1, 0], [-9, 2, 9], INT32))).toEqual([4, 8, 4, 8, 4]);
  });

  test('item i starts at i times the extent, whatever the size', () => {
    const type = Datatype.resized(Datatype.contiguous(3, BYTE), 0, 1);
    expect([...pack({ data: Uint8Array.of(1, 2, 3, 4), type, count: 2 })]).toEqual([1, 2, 3, 2, 3, 4]);
  });

  test('set bounds survive nesting', () => {
    const six = Datatype.resized(INT32, 0, 6);
    expect([Datatype.contiguous(1, six).extent, Datatype.struct([1], [0], [six]).extent]).toEqual([6, 6]);
  });

  test('a negative extent gives the right bounds', () => {
    expect(boundsOf(Datatype.contiguous(3, Datatype.resized(INT32, 6, -9)))).toEqual([12, -12, 9, -18, 22]);
  });
});

test.each([
  ['FLOAT32_INT32', 8, 8, 4],
  ['FLOAT64_INT32', 12, 16, 8],
  ['INT64_INT32', 12, 16, 8],
  ['INT32_INT32', 8, 8, 4],
  ['INT16_INT32', 6, 8, 4],
  ['FLOAT64_FLOAT64', 16, 16, 8],
])('%s has the layout of a C struct', (name, size, extent, indexAt) => {
  const type = Datatype[name];
  expect([type.name, type.size, type.extent, type.elementsIn(3 * size)]).toEqual([name, size, extent, 6]);
  expect(Datatype.vector(2, 1, 3, type).element).toBe(type);
  const seen = [];
  type.visit(
    { block: (offset, _length, element) => void seen.push(offset, element.name) },
    { start: size - (name.endsWith('64') ? 8 : 4) },
  );
  expect(seen).toEqual([indexAt, name.split('_')[1]]);
});

test('each typed array has its type', () => {
  const names = ['INT8', 'UINT8', 'INT16', 'UINT16', 'INT32', 'UINT32', 'INT64', 'UINT64', 'FLOAT32', 'FLOAT64'];
  expect(names.map((name) => Datatype.of(new Datatype[name].arrayClass(1)).name)).toEqual(names);
  expect([Buffer.alloc(1), new Uint8ClampedArray(1)].map((array) => Datatype.of(array).name)).toEqual([
    'UINT8',
    'UINT8',
  ]);
});

test('a type cannot be changed through its arguments, contents or fields', () => {
  const places = BigInt64Array.of(4n, 0n);
  const type = Datatype.indexed(Int32Array.of(1, 2), places, INT32);
  places[0] = 9n;
  type.getContents().args[0][0] = 9;
  expect(() => (type.extent = 1)).toThrow('read only');
  expect(type.getContents()).toEqual({ combiner: 'indexed', args: [[1, 2], [4, 0], INT32] });
  expect(type.getEnvelope()).toEqual({ combiner: 'indexed', depth: 1 });
  expect([...type.flatten().offsets]).toEqual([16, 0]);
});

test('positions chain several buffers in one array', () => {
  const bytes = new Uint8Array(6);
  expect(packExternalInto(Int32Array.of(0x03040506), bytes, packExternalInto(Int16Array.of(0x0102), bytes))).toBe(6);
  expect([...bytes]).toEqual([1, 2, 3, 4, 5, 6]);
  const [short, long] = [new Int16Array(1), new Int32Array(1)];
  expect(unpackExternal(bytes, long, unpackExternal(bytes, short))).toBe(6);
  expect([short[0], long[0]]).toEqual([0x0102, 0x03040506]);
});

test('a buffer that has grown is packed to its new end', () => {
  const memory = new ArrayBuffer(4, { maxByteLength: 8 });
  const buffer = { data: new Uint8Array(memory).fill(1), type: Datatype.resized(BYTE, 0, 2) };
  expect([...pack(buffer)]).toEqual([1, 1]);
  memory.resize(8);
  buffer.data[6] = 5;
  expect([...pack(buffer)]).toEqual([1, 1, 0, 5]);
});

describe('huge types', () => {
  test.each([
    ['vector', () => Datatype.vector(1e12, 1, 2, FLOAT64), 1e12, 16e12 - 16],
    ['subarray', () => Datatype.subarray([1e6, 1e6, 3], [1e6, 1e6, 1], [0, 0, 1], 'C', FLOAT64), 1e12, 24e12 - 16],
    ['darray', () => Datatype.darray(2, 0, [4e12 + 1], ['cyclic'], [2], [2], 'C', FLOAT64), 1e12 + 1, 32e12],
  ])('a %s of a trillion blocks is built, counted and sought at once', (_name, make, blocks, lastOffset) => {
    const type = make();
    expect(type.countBlocks()).toBe(blocks);
    expect([...type.flatten({ start: type.size - 8 }).offsets]).toEqual([lastOffset]);
    expect(type.flatten({ maxBlocks: 2 }).offsets).toHaveLength(2);
    expect(type.elementsIn(type.size - 8)).toBe(type.size / 8 - 1);
    expect(type.visit({ block: () => false })).toBeLessThanOrEqual(16);
    expect(() => type.flatten()).toThrow(/MPI_ERR_NO_MEM.*maxBlocks/);
  });

  test('a regular list reaches a visitor as one vector', () => {
    const calls = [];
    const record = (...args) => void calls.push(args);
    const type = Datatype.indexedBlock(
      2,
      Array.from({ length: 1000 }, (_, i) => 1 + 5 * i),
      INT32,
    );
    type.visit({ block: record, vector: record });
    expect(calls).toEqual([[4, 8, INT32, 0, 1000, 20]]);
  });

  test('an array past 4 GiB packs and unpacks', () => {
    // Only the pages that are touched take memory.
    const data = new Float64Array(2 ** 29 + 2 ** 20);
    const places = Array.from({ length: 513 }, (_, i) => i * 2 ** 20);
    const layouts = [
      [Datatype.vector(513, 1, 2 ** 20, FLOAT64), 0, places],
      [Datatype.vector(513, 1, -(2 ** 20), FLOAT64), 2 ** 29, places.toReversed()],
      [Datatype.indexedBlock(1, [2 ** 29 + 9, 3, 2 ** 28], FLOAT64), 0, [2 ** 29 + 9, 3, 2 ** 28]],
      [
        Datatype.vector(2, 99, 2 ** 29, FLOAT64),
        0,
        [0, 2 ** 29].flatMap((at) => places.slice(0, 99).map((_, i) => at + i)),
      ],
    ];
    for (const [type, origin, indices] of layouts) {
      const buffer = { data, type, count: 1, offset: 8 * origin };
      for (let round = 0; round < 70; round++) {
        const values = Float64Array.from(indices, (index) => index + round + 0.5);
        unpack(new Uint8Array(values.buffer), buffer);
        expect(indices.map((index) => data[index]).join()).toBe(values.join());
        expect(new Float64Array(pack(buffer).buffer).join()).toBe(values.join());
      }
    }
  });

  test('nesting stops at 128 constructors', () => {
    let type = BYTE;
    for (let depth = 1; depth <= 128; depth++) type = Datatype.struct([1, 1], [0, 2 * depth], [type, BYTE]);
    expect(pack({ data: new Uint8Array(257).map((_, i) => i / 2), type }).at(-1)).toBe(128);
    expect(() => Datatype.dup(type)).toThrow(/MPI_ERR_TYPE.*over 128/);
  });
});

test.each([
  [() => Datatype.contiguous(-1, INT32), /MPI_ERR_COUNT in Datatype.contiguous: count is -1/],
  [() => Datatype.contiguous(2, 'INT32'), /MPI_ERR_TYPE.*base is "INT32"/],
  [() => Datatype.contiguous(2 ** 51, FLOAT64), /MPI_ERR_COUNT.*2\^53/],
  [() => Datatype.vector(3, 1, 2 ** 50, FLOAT64), /MPI_ERR_COUNT.*2\^53/],
  [() => Datatype.vector(2, 1, 0.5, INT32), /stride is 0.5/],
  [() => Datatype.indexed([1, 2], [0], INT32), /displacements has 1 entries, not 2/],
  [() => Datatype.indexed([1, -2], [0, 4], INT32), /blockLengths\[1\] is -2/],
  [() => Datatype.hindexedBlock(1, 4, INT32), /displacements is 4/],
  [() => Datatype.hindexedBlock(1, [NaN], INT32), /displacements\[0\] is NaN/],
  [() => Datatype.struct([1], [0], [undefined]), /MPI_ERR_TYPE.*types\[0\] is undefined/],
  [() => Datatype.subarray([4], [2], [3], 'C', INT32), /starts\[0\] is 3.*from 0 to 2/],
  [() => Datatype.subarray([4], [2], [0], 'c', INT32), /order is "c"/],
  [() => Datatype.subarray([], [], [], 'C', INT32), /MPI_ERR_DIMS/],
  [() => Datatype.darray(4, 4, [8], ['block'], [null], [4], 'C', INT32), /MPI_ERR_RANK/],
  [() => Datatype.darray(4, 0, [8], ['block'], [null], [3], 'C', INT32), /grid has 3 processes/],
  [() => Datatype.darray(2, 0, [8], ['block'], [3], [2], 'C', INT32), /do not cover/],
  [() => Datatype.darray(2, 0, [8], ['none'], [null], [2], 'C', INT32), /not distributed/],
  [() => Datatype.darray(2, 0, [8], ['cyclik'], [null], [2], 'C', INT32), /Did you mean "cyclic"/],
  [() => Datatype.of([1]), /MPI_ERR_BUFFER/],
  [() => pack({ data: new Int32Array(2), type: Datatype.vector(2, 1, 2, INT32) }), /MPI_ERR_BUFFER in pack/],
  [() => pack({ data: new Uint8Array(1), type: Datatype.hvector(2 ** 52, 1, 0, BYTE) }), /MPI_ERR_NO_MEM/],
  [() => packInto(new Int32Array(2), new Uint8Array(8), 1), /MPI_ERR_TRUNCATE in packInto/],
  [() => packInto(new Int32Array(2), new Int32Array(8)), /MPI_ERR_BUFFER/],
  [() => unpack(new Uint8Array(7), new Int32Array(2)), /MPI_ERR_TRUNCATE in unpack/],
  [() => unpack(new Uint8Array(8), new Int32Array(2), -1), /position is -1/],
  [() => transpack(new Int32Array(2), new Int32Array(1)), /MPI_ERR_TRUNCATE in transpack/],
  [() => INT32.flatten({ start: 2, end: 5 }), /end is 5.*from 2 to 4/],
  [() => INT32.flatten(3), /range is 3/],
  [() => FLOAT64.countBlocks({ count: 2 ** 52 }), /2\^53/],
  [() => INT32.visit(() => {}), /visitor is a function/],
])('bad input %# is refused with its cause', (call, message) => {
  expect(call).toThrow(message);
});
