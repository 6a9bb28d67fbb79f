import { describeRanks } from '../support/ranks.js';

export function describeShmem(where, options) {
  const settings = { 'shmem.symmetricSize': '1m', 'core.yield': true };
  return describeRanks(`SHMEM ${where}`, new URL('./shmem.ranks.ts', import.meta.url), {
    ranks: 4,
    settings,
    ...options,
  });
}
