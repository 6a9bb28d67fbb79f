// The suites of "npm test" again, under more designs, stacks and drivers than fit in its five minutes.
import base from '../../jest.config.js';

export default {
  ...base,
  rootDir: '../..',
  testMatch: ['<rootDir>/test/matrix/*.test.ts'],
  testPathIgnorePatterns: [],
};
