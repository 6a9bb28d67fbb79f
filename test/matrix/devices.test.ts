// With the default buffers. `npm test` gives these devices tiny ones, which reach more of their protocols.
import { describeConformance } from '../conformance/describe.js';

for (const device of ['gni', 'x1']) await describeConformance(device, { device });
for (const design of ['queue', 'slots']) {
  await describeConformance(`t3d's ${design}`, { device: 't3d', settings: { 't3d.design': design } });
}
