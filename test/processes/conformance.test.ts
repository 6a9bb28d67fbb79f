import { describeConformance } from '../conformance/describe.js';

for (const device of ['smp', 't3d', 'x1'])
  await describeConformance(`${device} between processes`, { device, processes: true });
