export default {
  testMatch: ['<rootDir>/test/**/*.test.ts'],
  testPathIgnorePatterns: [
    '<rootDir>/test/package/',
    '<rootDir>/test/interop/',
    '<rootDir>/test/matrix/',
    '<rootDir>/test/docs/',
  ],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': '<rootDir>/test/support/transform.js' },
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  // Looking up a global is slow in Jest's sandbox, and the library's loops do it often.
  sandboxInjectedGlobals: [
    'Array',
    'ArrayBuffer',
    'Float64Array',
    'Int32Array',
    'Map',
    'Math',
    'Number',
    'Object',
    'Uint8Array',
  ],
  testTimeout: 120_000,
  maxWorkers: 2,
};
