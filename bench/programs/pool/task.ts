// Each of piscina's threads is given the problem once, so a task carries only three numbers.
import { workerData } from 'piscina';
import { multiply } from './power.js';

export default (task: number | [part: number, parts: number, scale: number]): number =>
  typeof task === 'number' ? task : multiply(workerData, ...task);
