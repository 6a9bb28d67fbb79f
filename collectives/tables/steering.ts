// What the settings make of a system's table.
import type { CollectiveOperation, SelectionRule } from '../../core/index.js';
import { MPICH_ROWS } from './mpich.js';
import { rows } from './rows.js';
import type { CutOff, TableSettings } from './settings.js';
import type { System } from './system.js';

/** The rows of a system under its settings, with MPICH's behind them. */
export function steer(system: System, values: TableSettings, optOff: readonly CollectiveOperation[]): SelectionRule[] {
  const noSmp: Partial<Record<CollectiveOperation, boolean>> = {
    allreduce: values.allreduceNoSmp,
    reduce: values.reduceNoSmp,
  };
  const allowed = ({ operation, placement }: SelectionRule): boolean =>
    values.optOn && !optOff.includes(operation) && !(placement && noSmp[operation]);
  const when = (on: boolean, own: SelectionRule[]): SelectionRule[] => (on ? own : []);
  const upTo = (cutOff: CutOff, own: SelectionRule[]): SelectionRule[] =>
    cutOff === 'auto' ? [] : own.map((row) => ({ ...row, maxBytes: cutOff }));

  const ownCutOffs = [
    ...upTo(values.allreduceLargeMsg, rows({ allreduce: ['twoLevel'] }, { placement: 'multi-rank-nodes' })),
    ...upTo(values.allgatherVshortMsg, rows({ allgather: ['gatherBcast'] })),
    ...upTo(values.allgathervVshortMsg, rows({ allgatherv: ['gatherBcast'] })),
  ];
  const mpichCutOffs = [
    ...upTo(values.alltoallShortMsg, rows({ alltoall: ['bruck'] })),
    ...upTo(values.reduceShortMsg, rows({ reduce: ['binomial'] })),
  ];
  const cutOffs = [...ownCutOffs, ...mpichCutOffs];
  // A cut-off is the only place of its algorithm, so that lowering it has an effect too.
  const free = (row: SelectionRule): boolean =>
    !cutOffs.some(({ operation, algorithm }) => operation === row.operation && algorithm === row.algorithm);
  const fcsize = values.alltoallvwFcsize;
  return [
    ...when(
      values.bcastOnlyTree,
      rows({ bcast: ['binomial'] }, system.scattersOnPowersOfTwo ? { powerOfTwo: false } : {}),
    ),
    ...when(values.scattervSynchronous, rows({ scatterv: ['synchronous'] })),
    ...when(values.alltoallvwSendrecv, rows({ alltoallv: ['pairwise'] })),
    ...(fcsize === 'auto' ? [] : rows({ alltoallv: [['spreadOut', { maxRanks: fcsize }], 'windowed'] })),
    ...ownCutOffs.filter(allowed),
    ...mpichCutOffs,
    ...system.optimised.filter(allowed).filter(free),
    ...MPICH_ROWS.filter(free),
  ];
}
