/**
 * Conformance suites for plugins, and multi-rank tests of your own, for any test runner: what `tsmpi/testing` exports.
 * @module tsmpi/testing
 */
export { algorithmSuite } from '../../testing/algorithm-suite.js';
export { rankSuite, type RankCases, type RankSuite } from '../../testing/rank-suite.js';
export { rankTests, type Test, type TestOptions } from '../../testing/runner.js';
export { deviceSuite, driverSuite, fabricSuite, stackSuite, type DriverSuiteOptions } from '../../testing/suites.js';
