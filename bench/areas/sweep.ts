import { KIB, type KernelRow, MIB } from '../row.js';
import { pingPong } from './point-to-point.js';

const SIZES = [8, 64, 256, KIB, 4 * KIB, 16 * KIB, 64 * KIB, 256 * KIB, MIB, 4 * MIB];

/** The sizes share a job, so each finds most of its path warm. */
const WARM_UP_SECONDS = 0.3;

export const sweepRows: KernelRow[] = SIZES.map((bytes) => ({
  group: 'sweep',
  name: `sweep-${bytes}`,
  title: `${bytes} B ping-pong`,
  plottedAt: bytes,
  warmUpSeconds: WARM_UP_SECONDS,
  ...pingPong(bytes),
}));
