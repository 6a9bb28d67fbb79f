// datatypes.jsonl holds random types with the answers on which MPICH 4.0.2 and Open MPI 4.1.4 agree. Each hash is of
// `count` items packed from memory whose byte at distance i from the origin is i modulo 251.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { pack } from 'tsmpi';
import { build } from './model.js';

const ORIGIN = 251 * 1100;
const data = new Uint8Array(2 * ORIGIN).map((_, i) => i % 251);
const lines = readFileSync(new URL('datatypes.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n');

test('bounds and packed bytes match MPICH and Open MPI', () => {
  expect(lines).toHaveLength(749);
  for (const expected of lines.map((line) => JSON.parse(line))) {
    const type = build(expected.type);
    const { size, lb, extent, trueLb, trueExtent } = type;
    const packed = pack({ data, type, count: expected.count, offset: ORIGIN });
    const packedSha256 = createHash('sha256').update(packed).digest('hex');
    expect({ ...expected, size, lb, extent, trueLb, trueExtent, packedSha256 }).toEqual(expected);
  }
});
