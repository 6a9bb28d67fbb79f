import { describeConformance } from '../conformance/describe.js';
import { describeRanks } from '../support/ranks.js';

await describeConformance('smp');
await describeConformance('smp with tiny buffers', {
  ranks: 4,
  settings: {
    'shm.inboxSize': '32k',
    'smp.eagerLimit': 100,
    'smp.chunkSize': 1000,
    'smp.unexpectedLimit': '16k',
    'smp.singleCopySize': 1,
  },
});
await describeRanks('the smp protocols', new URL('./smp.ranks.ts', import.meta.url), {
  ranks: 2,
  settings: { 'smp.eagerLimit': '4k', 'smp.unexpectedLimit': '64k' },
  data: { sent: new Int32Array(new SharedArrayBuffer(4)) },
});
