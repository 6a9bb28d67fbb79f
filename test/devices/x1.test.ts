import { describeConformance } from '../conformance/describe.js';
import { newGate } from '../support/protocol.js';
import { describeRanks } from '../support/ranks.js';

const onRanks = (title, file, settings) =>
  describeRanks(title, new URL(file, import.meta.url), { ranks: 2, device: 'x1', settings, data: { gate: newGate() } });

await describeConformance('x1 with tiny buffers', {
  device: 'x1',
  settings: {
    'x1.packets': 2,
    'x1.bufferMax': '10k',
    'x1.bufferTotal': '30k',
    'x1.stagingSize': '100k',
    'x1.unexpectedLimit': '4k',
  },
});
await onRanks('the x1 protocols', './x1.ranks.ts', { 'x1.packets': 8, 'x1.unexpectedLimit': '64k' });
await onRanks('the x1 settings', './x1-settings.ranks.ts', {
  'x1.bufferMax': '2k',
  'x1.flowControl': false,
  'x1.unexpectedLimit': '4k',
});
await onRanks('x1 without credit', './x1-no-credit.ranks.ts', { 'x1.unexpectedLimit': 0 });
