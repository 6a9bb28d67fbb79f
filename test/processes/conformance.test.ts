import { describeConformance } from '../conformance/describe.js';

await describeConformance('smp between processes', { device: 'smp', processes: true });
