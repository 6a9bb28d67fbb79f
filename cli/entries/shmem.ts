/**
 * OpenSHMEM's model of programming, beside MPI: what `tsmpi/shmem` exports.
 * @module tsmpi/shmem
 */
export * from '../../plugins/shmem/index.js';
