// Tests of the examples, which test/matrix repeats on other numbers of ranks.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, folderWith, root } from '../launcher/support.js';

export function run(ranks, program, args = [], folder = join(root, 'examples')) {
  const command = [cli, 'run', '-n', `${ranks}`, join(folder, program), ...args];
  return spawnSync(process.execPath, command, { encoding: 'utf8', timeout: 60_000, killSignal: 'SIGKILL' });
}

export function outputOf(ranks, program, args = []) {
  const { status, stdout, stderr } = run(ranks, program, args);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout;
}

function numbersIn(output, pattern) {
  expect(output).toMatch(pattern);
  return pattern.exec(output).slice(1).map(Number);
}

export function testHeat(ranks, tiles) {
  test(`heat on ${ranks} ranks matches the closed form`, () => {
    const output = outputOf(ranks, 'heat.ts');
    expect(output).toContain(`${tiles} tiles`);
    expect(numbersIn(output, /largest error (\S+): verified/)[0]).toBeLessThan(1e-12);
  });
}

export function testNas(ranks) {
  describe(`NAS class S on ${ranks} ranks`, () => {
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
}

/** Runs `program` from a copy of the examples, in whose `file` the text `right` has become `wrong`. */
export function testFault(fault, program, file, right, wrong, complaint) {
  test(`${program} catches ${fault}`, () => {
    const copy = folderWith({ 'package.json': '{ "type": "module" }' });
    cpSync(join(root, 'examples'), copy, { recursive: true });
    mkdirSync(join(copy, 'node_modules'));
    symlinkSync(root, join(copy, 'node_modules/tsmpi'), 'junction');
    writeFileSync(join(copy, file), readFileSync(join(copy, file), 'utf8').replace(right, wrong));
    const { status, stdout } = run(2, program, [], copy);
    expect(stdout).toMatch(complaint);
    expect(status).toBe(1);
  });
}
