import fc from 'fast-check';
import { build, descriptions } from '../datatypes/model.js';
import { describeRanks } from '../support/ranks.js';
import { LOW_LIMITS } from './low-limits.js';

const here = (name) => new URL(name, import.meta.url);
const TCP = { nodes: 2, fabric: 'tcp' };

await describeRanks('file views', here('views.ranks.ts'), { ranks: 4, settings: LOW_LIMITS, data: { every: 6 } });
await describeRanks('file views over TCP', here('views.ranks.ts'), { ranks: 4, ...TCP, data: { every: 11 } });
for (const nodes of [1, 2]) {
  const options = { ranks: 5, nodes, plugins: [here('strangers.ts')], settings: LOW_LIMITS };
  await describeRanks(`access patterns on ${nodes} nodes`, here('patterns.ranks.ts'), options);
}

test('a tiling agrees with the flattened type', () => {
  const property = fc.property(descriptions(2), fc.nat(), (description, pick) => {
    const type = build(description);
    fc.pre(type.size > 0 && type.size < 5000);
    const { offsets, lengths } = type.flatten({ count: 3 });
    const bytes = Array.from(offsets).flatMap((offset, i) =>
      Array.from({ length: lengths[i] }, (_, k) => 9 + offset + k),
    );
    const ascends = (list) => list.every((byte, i) => i === 0 || byte > list[i - 1]);
    const tiling = type.tiling(9);
    const position = pick % bytes.length;
    expect(tiling.offsetOf(position)).toBe(bytes[position]);
    expect(tiling.order === 'ascending').toBe(ascends(bytes.slice(0, type.size)));
    expect(tiling.repeatedOrder === 'ascending').toBe(ascends(bytes));
    if (!ascends(bytes)) return;
    const offset = bytes[position] - (pick % 5);
    expect(tiling.positionOf(offset)).toBe(bytes.filter((byte) => byte < offset).length);
  });
  fc.assert(property, { seed: 7, numRuns: 300 });
});
