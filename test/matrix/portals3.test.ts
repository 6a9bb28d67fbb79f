import { describeConformance } from '../conformance/describe.js';
import { betweenNodes, on, testManyTags } from '../devices/portals-support.js';

const tiny = { shortLimit: 1000, unexpectedBufferSize: '24k', veryShortBuffers: 2 };

await describeConformance(
  'portals3 with tiny buffers and eager long messages',
  on('portals3', { ...tiny, eagerLong: true }, true),
);
await describeConformance('portals3 with matching off', on('portals3', { ...tiny, matchOff: true }));
await describeConformance(
  'portals3 with fixed slots',
  on('portals3', { unexpected: 'slots', slots: 16, bypass: false }),
);
await describeConformance(
  'portals3 as on Puma, without flow control',
  on('portals3', { unexpected: 'heap', portalPerCommunicator: true, eagerLong: true, sendCredits: 0 }),
);
await describeConformance('smp and portals3 on two nodes', betweenNodes('portals3'));
testManyTags('portals3');
