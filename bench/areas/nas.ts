// The NAS kernels of examples/nas. A figure is the time that the kernel reports, which leaves out its set-up.
import type { ProgramRow } from '../row.js';

function read(output: string): number {
  const seconds = /^NAS .*, ([\d.]+) s$/m.exec(output);
  if (!seconds || !output.includes(': verified') || output.includes('FAILED')) throw new Error('it did not verify');
  return Number(seconds[1]);
}

/** A kernel on one rank, and then on two. */
function scaling(name: string, problemClass: string): ProgramRow[] {
  const title = `NAS ${name.toUpperCase()} class ${problemClass}`;
  const program = { group: 'nas', peers: [], program: name, folder: 'examples/nas', args: [problemClass], read };
  const alone = `${name}-1`;
  return [
    { ...program, unit: 'seconds', name: alone, title: `${title}, 1 rank`, ranks: 1 },
    { ...program, unit: 'seconds', name, title: `${title}, 2 ranks`, over: { row: alone, speedUp: true } },
  ];
}

const cgRows = scaling('cg', 'A');

function cgUnder(tool: string, target: number, ...args: string[]): ProgramRow {
  return {
    ...cgRows[1],
    group: 'tools',
    name: `cg-${tool}`,
    title: `NAS CG class A with \`--${tool}\``,
    flags: { tsmpi: [`--${tool}`, ...args] },
    over: { row: 'cg' },
    target,
  };
}

export const nasRows: ProgramRow[] = [
  ...scaling('ep', 'W'),
  ...scaling('is', 'A'),
  ...cgRows,
  cgUnder('trace', 1.1, 'bench/build/cg.trace.json'),
  cgUnder('check', 2),
];
