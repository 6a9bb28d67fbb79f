// A stack with no built-in device:
//
//   tsmpi run -n 4 --stack tsmpi-example-stack program.ts
//   const mpi = await init({ stack: careful() });
import { defineTable, foundation, selectionTable, type Plugin } from 'tsmpi';
import chain from 'tsmpi-example-allreduce';
import parcel from 'tsmpi-example-device';
import mirror from 'tsmpi-example-driver';
import unbuffered from 'tsmpi-example-tool';

/** Gives up speed for care: checksums, sums in serial order, mirrored files, and no reliance on buffering. */
export default function careful(): Plugin[] {
  return [
    ...foundation(),
    parcel(),
    chain(),
    mirror({ suffix: '.copy' }),
    unbuffered(),
    selectionTable(),
    defineTable('serialOrder', [{ operation: 'allreduce', algorithm: 'chain' }]),
  ];
}
