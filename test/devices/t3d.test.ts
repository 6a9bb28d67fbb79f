import { describeConformance } from '../conformance/describe.js';
import { newGate } from '../support/protocol.js';
import { describeRanks } from '../support/ranks.js';

const TINY = {
  't3d.shortLimit': 41,
  't3d.queueSlots': 3,
  't3d.bufferMax': '10k',
  't3d.bufferTotal': 20_001,
  't3d.stagingSize': '100k',
  't3d.unexpectedLimit': '16k',
};

for (const design of ['queue', 'slots']) {
  await describeConformance(`t3d's ${design} with tiny buffers`, {
    device: 't3d',
    settings: { 't3d.design': design, ...TINY },
  });
}
await describeRanks("the protocols of t3d's queue", new URL('./t3d-queue.ranks.ts', import.meta.url), {
  ranks: 2,
  device: 't3d',
  settings: { 't3d.bufferMax': '4k', 't3d.bufferTotal': '16k', 't3d.unexpectedLimit': '16k' },
  data: { gate: newGate() },
});
await describeRanks("the protocols of t3d's slots", new URL('./t3d-slots.ranks.ts', import.meta.url), {
  ranks: 3,
  device: 't3d',
  settings: { 't3d.design': 'slots', 't3d.unexpectedLimit': '128k' },
  data: { gate: newGate(), pairGate: newGate() },
});
