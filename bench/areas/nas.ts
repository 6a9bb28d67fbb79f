import type { ProgramRow } from '../row.js';

const cg = {
  group: 'tools',
  peers: [],
  program: 'cg',
  unit: 'seconds',
  read(output: string): number {
    const seconds = /^NAS CG .*, ([\d.]+) s$/m.exec(output);
    if (!seconds || !output.includes(': verified')) throw new Error('CG did not verify');
    return Number(seconds[1]);
  },
} as const;

export const traceRows: ProgramRow[] = [
  { ...cg, name: 'cg', title: 'NAS CG class A' },
  {
    ...cg,
    name: 'cg-trace',
    title: 'NAS CG class A with --trace',
    flags: { tsmpi: ['--trace', 'bench/build/cg.trace.json'] },
    over: { row: 'cg' },
    target: 1.1,
  },
  {
    ...cg,
    name: 'cg-check',
    title: 'NAS CG class A with --check',
    flags: { tsmpi: ['--check'] },
    over: { row: 'cg' },
    target: 2,
  },
];
