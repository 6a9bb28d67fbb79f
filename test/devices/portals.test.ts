import { describeConformance } from '../conformance/describe.js';
import { on } from './portals-support.js';

for (const device of ['portals3', 'portals4']) await describeConformance(device, on(device));
