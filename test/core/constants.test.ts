import { restoreConstants } from '../../scripts/constants.js';

test.each([
  ['var a = 1; function f() { return a; }', 'const a = 1; function f() { return a; }'],
  ['var A = class { b = new A(); }; var n = 0; n++;', 'const A = class { b = new A(); }; var n = 0; n++;'],
])('the build makes a constant in %s', (script, expected) => {
  expect(restoreConstants(script)).toBe(expected);
});

test.each([
  'var later;',
  'var a = 1; function f() { a = 2; }',
  'var a = 1, b = 2; [b] = [3];',
  'var a = 1; var a = 2;',
  'var Kind = ((Kind) => Kind)(Kind || {});',
  'f(a); var a = 1;',
  'function f() { var a = 1; }',
])('and none in %s', (script) => {
  expect(restoreConstants(script)).toBe(script);
});
