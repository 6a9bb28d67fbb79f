import type { ProgramRow } from '../row.js';

const HELLO_RANKS = 4;

export const jobRows: ProgramRow[] = [
  {
    group: 'jobs',
    name: 'hello',
    title: `Start to exit of hello, ${HELLO_RANKS} ranks`,
    ranks: HELLO_RANKS,
    over: ['Open MPI'],
    target: 1,
    program: 'hello',
    folder: 'examples',
    unit: 'seconds',
    read(output, seconds) {
      for (let rank = 0; rank < HELLO_RANKS; rank++) {
        if (!output.includes(`Hello from rank ${rank} of ${HELLO_RANKS}`)) throw new Error(`rank ${rank} was silent`);
      }
      return seconds;
    },
  },
  {
    group: 'jobs',
    name: 'memory',
    title: 'Peak resident memory after an alltoall, 64 ranks',
    ranks: 64,
    peers: [],
    program: 'memory',
    unit: 'bytes',
    read(output) {
      const peak = /^peak (\d+)$/m.exec(output);
      if (!peak) throw new Error('the job printed no peak');
      return Number(peak[1]);
    },
  },
];
