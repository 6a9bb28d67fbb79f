import type { ProgramRow } from '../row.js';

const STEPS = 200;

function row(name: string, title: string, side: 'tsmpi' | 'piscina', steps: number, length: number): ProgramRow {
  return {
    group: 'pool',
    name,
    title,
    peers: [],
    program: 'pool/main',
    isApplication: true,
    args: [side, `${steps}`, `${length}`],
    unit: 'seconds',
    read(output) {
      const median = /^median (\S+)$/m.exec(output);
      if (!median) throw new Error('the application printed no time');
      return Number(median[1]);
    },
  };
}

function steps(label: string, length: number): ProgramRow[] {
  const work = `${STEPS} steps with a global sum, ${label} doubles`;
  const piscina = row(`piscina-steps-${label}`, `${work}: piscina`, 'piscina', STEPS, length);
  const pool = row(`pool-steps-${label}`, `${work}: a pool`, 'tsmpi', STEPS, length);
  return [piscina, { ...pool, over: { row: piscina.name }, target: 1 }];
}

export const poolRows: ProgramRow[] = [
  row('piscina-job', 'A trivial task for each of 2 warm threads: piscina', 'piscina', 0, 0),
  { ...row('pool-job', 'A trivial job on 2 warm ranks: a pool', 'tsmpi', 0, 0), over: { seconds: 1e-3 }, target: 1 },
  ...steps('8k', 2 ** 13),
  ...steps('512k', 2 ** 19),
];
