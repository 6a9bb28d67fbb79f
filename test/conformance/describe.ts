import { describeRanks } from '../support/ranks.js';

/** Runs the conformance suite on a stack, chosen by the options of `launch`. */
export function describeConformance(title, options = {}) {
  const data = { flag: new Int32Array(new SharedArrayBuffer(4)) };
  return describeRanks(`conformance of ${title}`, new URL('./suite.ts', import.meta.url), {
    ranks: 3,
    data,
    ...options,
  });
}
