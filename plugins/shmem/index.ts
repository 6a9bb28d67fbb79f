export type { AtomicAccess } from './atomics.js';
export type { ElementOf } from './elements.js';
export { Shmem } from './shmem.js';
export type { Team } from './team.js';
export type { RemoteAccess } from './transfers.js';
export type { Cmp, PointSynchronization } from './waiting.js';
