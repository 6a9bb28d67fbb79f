// Takes a job's data from its caller, and says what to post to each rank.
import { types } from 'node:util';
import { MpiError, show } from '../../core/errors.js';
import { wrap, type Parcel } from './parcel.js';
import { refuse, type JobPlan } from './plan.js';
import { contentsOf } from './value-graph.js';

export interface JobData {
  data?: unknown;
  dataPerRank?: readonly unknown[];
}

export interface Delivery {
  parcel: Parcel;
  /** The buffers that no later rank needs. */
  transfer: ArrayBuffer[];
}

function valuesOf({ data, dataPerRank }: JobData, ranks: number): readonly unknown[] {
  if (dataPerRank === undefined) return [data];
  if (data !== undefined) refuse('The job has both data and dataPerRank.', 'Put what all ranks need in each item.');
  if (Array.isArray(dataPerRank) && dataPerRank.length === ranks) return dataPerRank;
  const given = Array.isArray(dataPerRank) ? `has ${dataPerRank.length} items` : `is ${show(dataPerRank)}`;
  return refuse(`dataPerRank ${given}.`, `Give an array of ${ranks}, one for each rank.`);
}

/** A snapshot, since the job may wait its turn while the caller changes the data. The last rank gets this very copy. */
function snapshot(values: readonly unknown[], { processes, networked }: JobPlan): Parcel[] {
  const leavesProcess = processes || networked;
  try {
    const wrapped = Array.from(values, (value) => wrap(value, { leavesProcess }));
    const parcels = wrapped.map(({ parcel }) => parcel);
    const transfer = [...new Set(wrapped.flatMap(({ movable }) => movable))];
    if (!leavesProcess) return structuredClone(parcels, { transfer });
    // The bytes are a copy already. This empties the marked arrays, as in a job of threads.
    structuredClone(undefined, { transfer });
    return parcels;
  } catch (cause) {
    const more = leavesProcess ? ", and no SharedArrayBuffer or object of Node's own; ranks can use mpi.alloc" : '';
    const problem = `The data cannot go to the ranks: ${(cause as Error).message.replace(/\.?$/, '.')}`;
    throw new MpiError('MPI_ERR_ARG', problem, `Pass only what structuredClone accepts${more}.`, { cause });
  }
}

/** One for each rank, to be posted in rank order. */
export function deliveriesOf(data: JobData, plan: JobPlan): Delivery[] {
  const parcels = snapshot(valuesOf(data, plan.ranks), plan);
  const deliveries = Array.from({ length: plan.ranks }, (_, rank): Delivery => {
    return { parcel: parcels[rank % parcels.length], transfer: [] };
  });
  const lastUser = new Map<ArrayBufferLike, Delivery>();
  for (const delivery of deliveries.slice(-parcels.length)) {
    for (const buffer of contentsOf(delivery.parcel.value).holders.keys()) lastUser.set(buffer, delivery);
  }
  for (const [buffer, { transfer }] of lastUser) if (types.isArrayBuffer(buffer)) transfer.push(buffer);
  return deliveries;
}
