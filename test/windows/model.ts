// Random operations, with layouts on both sides, against a model that works on plain arrays.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Datatype, Op } from 'tsmpi';
import { neighbours, onEachMemory } from '../conformance/windows.js';

const LENGTH = 24;
const ARITHMETIC = {
  SUM: (a, b) => a + b,
  PROD: (a, b) => a * b,
  MAX: (a, b) => (typeof a === 'number' ? Math.max(a, b) : a > b ? a : b),
  MIN: (a, b) => (typeof a === 'number' ? Math.min(a, b) : a < b ? a : b),
  REPLACE: (a) => a,
  NO_OP: (_, b) => b,
};
const ALL = {
  ...ARITHMETIC,
  BAND: (a, b) => a & b,
  BOR: (a, b) => a | b,
  BXOR: (a, b) => a ^ b,
  LAND: (a, b) => Boolean(a) && Boolean(b),
  LOR: (a, b) => Boolean(a) || Boolean(b),
  LXOR: (a, b) => Boolean(a) !== Boolean(b),
};

/** The elements that a side selects: some from `disp` on, or any in any order. */
function side(count) {
  const indices = Array.from({ length: LENGTH }, (_, i) => i);
  return fc.oneof(
    fc.nat(LENGTH - count).map((disp) => ({ disp, picks: indices.slice(disp, disp + count) })),
    fc.shuffledSubarray(indices, { minLength: count, maxLength: count }).map((picks) => ({ picks })),
  );
}

const stepWith = (ops) =>
  fc.integer({ min: 1, max: 4 }).chain((count) =>
    fc.record({
      call: fc.constantFrom('put', 'get', 'accumulate', 'accumulate', 'getAccumulate', 'getAccumulate'),
      op: fc.constantFrom(...Object.keys(ops)),
      values: fc.array(fc.integer({ min: -9, max: 9 }), { minLength: LENGTH, maxLength: LENGTH }),
      origin: side(count),
      target: side(count),
    }),
  );

function check(win, rank, model, { call, op, values, origin, target }) {
  const Class = model.constructor;
  const data = Class.from(values, Class.name.startsWith('Big') ? BigInt : Number);
  const typeOf = ({ picks }) => Datatype.indexedBlock(1, picks, Datatype.of(data));
  const count = origin.picks.length;
  const buf =
    'disp' in origin ? data.subarray(origin.disp, origin.disp + count) : { data, type: typeOf(origin), count: 1 };
  const where = target.disp ?? { type: typeOf(target) };
  const before = Class.from(target.picks, (i) => model[i]);
  const result = new Class(count);

  if (call === 'get') win.get(buf, rank, where);
  else if (call === 'put') win.put(buf, rank, where);
  else if (call === 'accumulate' && op !== 'NO_OP') win.accumulate(buf, rank, where, Op[op]);
  else if (count === 1 && 'disp' in target) win.fetchAndOp(buf, result, rank, where, Op[op]);
  else win.getAccumulate(buf, result, rank, where, Op[op]);
  win.flush(rank);

  const operands = Class.from(origin.picks, (i) => data[i]);
  if (call === 'get') return assert.deepEqual(operands, before);
  if (call === 'getAccumulate') assert.deepEqual(result, before);
  target.picks.forEach((at, i) => (model[at] = ALL[call === 'put' ? 'REPLACE' : op](operands[i], before[i])));
}

export const modelCases = {
  'random operations agree with a model, for every operator and width'(comm, mpi) {
    const { next } = neighbours(comm);
    for (const Class of [Int8Array, Uint16Array, Int32Array, BigInt64Array, Float32Array, Float64Array]) {
      const ops = Class.name.startsWith('Float') ? ARITHMETIC : ALL;
      const steps = fc.sample(stepWith(ops), { seed: 6 + comm.rank, numRuns: 40 });
      onEachMemory(comm, mpi, Class, LENGTH, (win) => {
        const [model, actual] = [new Class(LENGTH), new Class(LENGTH)];
        win.lock(next);
        for (const step of steps) check(win, next, model, step);
        win.get(actual, next);
        win.unlock(next);
        assert.deepEqual(actual, model);
      });
    }
  },
};
