import { collectiveRows } from './areas/collectives.js';
import { datatypeRows } from './areas/datatypes.js';
import { deviceRows } from './areas/devices.js';
import { fabricRows } from './areas/fabrics.js';
import { fileRows } from './areas/files.js';
import { jobRows } from './areas/jobs.js';
import { lockRows } from './areas/locks.js';
import { nasRows } from './areas/nas.js';
import { overlapRows } from './areas/overlap.js';
import { pointToPointRows } from './areas/point-to-point.js';
import { poolRows } from './areas/pool.js';
import { processRows } from './areas/processes.js';
import { sweepRows } from './areas/sweep.js';
import { valueRows } from './areas/values.js';
import { windowRows } from './areas/windows.js';
import type { Row } from './row.js';

export const ROWS: readonly Row[] = [
  ...pointToPointRows,
  ...sweepRows,
  ...datatypeRows,
  ...valueRows,
  ...collectiveRows,
  ...lockRows,
  ...windowRows,
  ...deviceRows,
  ...fabricRows,
  ...overlapRows,
  ...processRows,
  ...fileRows,
  ...jobRows,
  ...poolRows,
  ...nasRows,
];
