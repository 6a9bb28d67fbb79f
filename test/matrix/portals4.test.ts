import { describeConformance } from '../conformance/describe.js';
import { betweenNodes, on, testBypass } from '../devices/portals-support.js';

const tiny = { eagerLimit: 1000, overflowBlocks: 2, overflowBlockSize: '4k' };

await describeConformance(
  'portals4 with tiny buffers and rendezvous',
  on('portals4', { ...tiny, longProtocol: 'rendezvous', credits: 12 }, true),
);
await describeConformance('portals4 with recovery', on('portals4', { ...tiny, flowControl: 'recovery' }, true));
await describeConformance(
  'portals4 with recovery and rendezvous',
  on('portals4', { ...tiny, flowControl: 'recovery', longProtocol: 'rendezvous', unexpectedHeaders: 3 }),
);
await describeConformance('smp and portals4 on two nodes', betweenNodes('portals4'));
testBypass('portals4');
