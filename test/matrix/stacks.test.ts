import { describeConformance } from '../conformance/describe.js';

for (const stack of ['puma', 'xt3', 'xt4', 'xe6', 't3d', 'x1']) {
  await describeConformance(`the stack ${stack}`, { stack, nodes: stack === 'x1' || stack === 't3d' ? 1 : 2 });
}
