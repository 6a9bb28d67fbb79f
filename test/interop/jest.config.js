import base from '../../jest.config.js';

export default {
  ...base,
  rootDir: '../..',
  testMatch: ['<rootDir>/test/interop/*.test.ts'],
  testPathIgnorePatterns: [],
  testTimeout: 300_000,
};
