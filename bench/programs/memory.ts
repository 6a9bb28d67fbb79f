// Every rank sends 4 KiB to every other. The ranks are threads of one process, so its peak is the whole job's.
import { init } from 'tsmpi';
import { alltoall } from '../areas/collectives.js';
import { KIB } from '../row.js';

const mpi = await init();
const { step, check } = alltoall(4 * KIB).kernel(mpi);

step(0);
if (!check()) throw new Error(`wrong data on rank ${mpi.world.rank}`);
mpi.world.barrier();
if (mpi.world.rank === 0) console.log(`peak ${process.resourceUsage().maxRSS * KIB}`);
