// Our side of files-peer.c, on another number of ranks.
import assert from 'node:assert/strict';
import { Datatype, MpiFile } from 'tsmpi';
import { interleaved, NEW } from '../io/support.js';

const SECTIONS = [
  [Datatype.INT16, Int16Array, (place) => 259 * place - 3000],
  [Datatype.INT32, Int32Array, (place) => 65539 * place - 70000],
  [Datatype.FLOAT32, Float32Array, (place) => place / 4 - 1],
  [Datatype.FLOAT64, Float64Array, (place) => place / 7 - 1],
];

export default function ({ world }, { writing, path }) {
  const file = MpiFile.open(world, path, writing ? NEW : {});
  for (const [index, [type, Values, valueAt]] of SECTIONS.entries()) {
    const expected = Values.from({ length: 24 / world.size }, (_, i) => valueAt(i * world.size + world.rank));
    const values = writing ? expected : new Values(expected.length);
    file.setView(1000 * index, type, interleaved(world, 1, type), 'external32');
    assert.equal(file[writing ? 'writeAll' : 'readAll'](values).count, expected.length);
    assert.deepEqual(values, expected);
  }
  file.close();
}
