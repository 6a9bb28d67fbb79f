import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));

function run(ranks, program, args = [], folder = join(root, 'examples')) {
  const command = [join(root, 'dist/cli.js'), 'run', '-n', `${ranks}`, join(folder, program), ...args];
  return spawnSync(process.execPath, command, { encoding: 'utf8', timeout: 60_000, killSignal: 'SIGKILL' });
}

function outputOf(ranks, program, args = []) {
  const { status, stdout, stderr } = run(ranks, program, args);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout;
}

function numbersIn(output, pattern) {
  expect(output).toMatch(pattern);
  return pattern.exec(output).slice(1).map(Number);
}

test('hello greets from every rank', () => {
  const lines = outputOf(3, 'hello.ts').trim().split('\n');
  expect(lines.sort()).toEqual([0, 1, 2].map((rank) => `Hello from rank ${rank} of 3`));
});

test.each([
  [1, '1 × 1'],
  [2, '1 × 2'],
  [3, '1 × 3'],
  [4, '2 × 2'],
  [9, '3 × 3'],
])('heat on %i ranks matches the closed form', (ranks, tiles) => {
  const output = outputOf(ranks, 'heat.ts');
  expect(output).toContain(`${tiles} tiles`);
  expect(numbersIn(output, /largest error (\S+): verified/)[0]).toBeLessThan(1e-12);
});

describe.each([1, 2, 3, 4])('NAS class S on %i ranks', (ranks) => {
  test('EP gives the published sums', () => {
    const [sumX, sumY] = numbersIn(outputOf(ranks, 'nas/ep.ts'), /sums (\S+) (\S+): verified/);
    expect(sumX).toBeCloseTo(-3247.83465203474, 5);
    expect(sumY).toBeCloseTo(-6958.407078382297, 5);
  });

  test('IS gives the published places and a sorted whole', () => {
    expect(outputOf(ranks, 'nas/is.ts')).toMatch(/10 of 10 iterations: verified\n.*65536 keys: verified/);
  });

  test('CG gives the published zeta', () => {
    expect(numbersIn(outputOf(ranks, 'nas/cg.ts'), /zeta (\S+): verified/)[0]).toBeCloseTo(8.5971775078648, 9);
  });
});

test('the argument chooses the class', () => {
  expect(outputOf(2, 'nas/is.ts', ['W'])).toContain('1048576 keys: verified');
});

test('an unknown class is refused', () => {
  const { status, stderr } = run(2, 'nas/cg.ts', ['Z']);
  expect(status).toBe(1);
  expect(stderr).toContain('There is no class Z. Choose from S, W, A.');
});

test('speedup verifies one rank and then all', () => {
  expect(outputOf(2, 'speedup.ts', ['S'])).toMatch(/on 1 rank: verified\n.*on 2 ranks: verified\nSpeed-up: \d/);
});

describe('a fault is caught', () => {
  let copy;

  beforeEach(() => {
    copy = mkdtempSync(join(tmpdir(), 'tsmpi-examples-'));
    cpSync(join(root, 'examples'), copy, { recursive: true });
    writeFileSync(join(copy, 'package.json'), '{ "type": "module" }');
    mkdirSync(join(copy, 'node_modules'));
    symlinkSync(root, join(copy, 'node_modules/tsmpi'), 'junction');
  });

  afterEach(() => rmSync(copy, { recursive: true }));

  test.each([
    ['a halo from the wrong column', 'heat.ts', 'heat.ts', 'column(1), left', 'column(2), left', /error.*FAILED/],
    ['overlapping random streams', 'nas/ep.ts', 'nas/ep-kernel.ts', '2 * first', 'first', /sums.*FAILED/],
    ['places that ignore other ranks', 'nas/is.ts', 'nas/is-ranking.ts', '= origin', '= 0', /places.*FAILED/],
    [
      'keys left unsorted',
      'nas/is.ts',
      'nas/is.ts',
      'placeKeys(received, smaller, lowest, 0)',
      'received',
      /order.*FAILED/,
    ],
    ['a wrong matrix', 'nas/cg.ts', 'nas/cg-matrix.ts', 'i / order', '(i + 1) / order', /zeta.*FAILED/],
  ])('%s', (_, program, file, right, wrong, complaint) => {
    writeFileSync(join(copy, file), readFileSync(join(copy, file), 'utf8').replace(right, wrong));
    const { status, stdout } = run(2, program, [], copy);
    expect(stdout).toMatch(complaint);
    expect(status).toBe(1);
  });
});
