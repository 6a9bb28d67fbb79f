export type { AtomicAccess } from './atomics.js';
export type { Element } from './elements.js';
export { Shmem } from './shmem.js';
export { Team } from './team.js';
export type { RemoteAccess } from './transfers.js';
export type { Cmp, PointSynchronization } from './waiting.js';
