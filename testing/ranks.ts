// The program that the ranks of every conformance suite run.
import { driverCases } from './cases/driver.js';
import { sharedAlgorithmCases } from './cases/shared-algorithm.js';
import { stackCases } from './cases/stack.js';
import { rankSuite } from './rank-suite.js';

export default rankSuite<never>({ ...stackCases, ...driverCases, ...sharedAlgorithmCases });
