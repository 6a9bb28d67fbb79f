import fc from 'fast-check';
import { descriptions } from '../datatypes/descriptions.js';
import { build } from '../datatypes/model.js';
import { describeRanks } from '../support/ranks.js';
import { LOW_LIMITS } from './low-limits.js';
import { describePatterns } from './patterns.js';

const here = (name) => new URL(name, import.meta.url);

// Between them, the eleven cases take each set of views once.
await describeRanks('file views', here('views.ranks.ts'), { ranks: 4, settings: LOW_LIMITS, data: { every: 11 } });
await describePatterns(30);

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
