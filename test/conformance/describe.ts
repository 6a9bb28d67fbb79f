import { deviceSuite, stackSuite } from 'tsmpi/testing';
import { describeTests } from '../support/ranks.js';

/** Runs the conformance suite on a stack, chosen by the options of `launch`. */
export function describeConformance(title, options = {}) {
  describeTests(`conformance of ${title}`, options.device ? deviceSuite(options.device, options) : stackSuite(options));
}
