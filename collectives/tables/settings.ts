// The settings by which Cray's MPI steered its choice of algorithms.
import { setting, type Setting } from '../../core/index.js';

/**
 * The options of {@link selectionTable}. Their defaults are the system's. A cut-off of `'auto'` leaves the table as
 * it is.
 * @group Stacks
 */
export interface SelectionTableOptions {
  /**
   * The system whose choices to follow.
   * @default 'default'
   */
  readonly system?: 'default' | 'puma' | 'xt3' | 'xt4' | 'xe6' | 't3d' | 'x1';
  /** Use the system's own algorithms, except for the operations that `collectives.optOff` names. */
  readonly optOn?: boolean;
  /** Broadcast only by a binomial tree. */
  readonly bcastOnlyTree?: boolean;
  /** The largest block of an alltoall by Bruck's algorithm. */
  readonly alltoallShortMsg?: number | string;
  /** The largest reduce by a binomial tree. */
  readonly reduceShortMsg?: number | string;
  /** The largest allreduce in two levels. */
  readonly allreduceLargeMsg?: number | string;
  /** The largest block of an allgather by a gather and a broadcast. */
  readonly allgatherVshortMsg?: number | string;
  /** The largest mean block of an allgatherv by a gather and a broadcast. */
  readonly allgathervVshortMsg?: number | string;
  /** The most ranks on which an alltoallv or alltoallw has no window. */
  readonly alltoallvwFcsize?: number | 'auto';
  /** Let an alltoallv or alltoallw make one exchange at a time. */
  readonly alltoallvwSendrecv?: boolean;
  /** Let an allreduce take no account of nodes. */
  readonly allreduceNoSmp?: boolean;
  /** Let a reduce take no account of nodes. */
  readonly reduceNoSmp?: boolean;
  /** Let the root of a scatterv send to one rank at a time, when that rank is ready. */
  readonly scattervSynchronous?: boolean;
}

export type CutOff = number | 'auto';

type Options = Required<Omit<SelectionTableOptions, 'system'>>;
export type TableSettings = { readonly [K in keyof Options]: Options[K] extends boolean ? boolean : CutOff };

function cutOff(type: 'bytes' | 'integer', help: string, ...aliases: string[]): Setting<CutOff> {
  const number = setting[type]({ help, aliases, default: 0, min: 0, max: type === 'bytes' ? 2 ** 40 : 2 ** 31 });
  return {
    ...number,
    default: 'auto',
    expects: `${number.expects}, or auto`,
    parse: (value) => (String(value).trim().toLowerCase() === 'auto' ? 'auto' : number.parse(value)),
    format: (value) => (value === 'auto' ? value : number.format(value)),
  };
}

const toggle = (help: string, alias: string): Setting<boolean> =>
  setting.boolean({ help, aliases: [alias], default: false });

const SETTINGS: { readonly [K in keyof TableSettings]: Setting<TableSettings[K]> } = {
  optOn: setting.boolean({
    help: "Use the system's own algorithms, except for the operations that collectives.optOff names.",
    default: true,
    aliases: ['MPICH_COLL_OPT_ON', 'MPI_COLL_OPT_ON'],
  }),
  bcastOnlyTree: toggle('Broadcast only by a binomial tree.', 'MPICH_BCAST_ONLY_TREE'),
  alltoallShortMsg: cutOff(
    'bytes',
    "The largest block of an alltoall by Bruck's algorithm.",
    'MPICH_ALLTOALL_SHORT_MSG',
  ),
  reduceShortMsg: cutOff('bytes', 'The largest reduce by a binomial tree.', 'MPICH_REDUCE_SHORT_MSG'),
  allreduceLargeMsg: cutOff(
    'bytes',
    'The largest allreduce in two levels.',
    'MPICH_ALLREDUCE_LARGE_MSG',
    'MPICH_ALLREDUCE_LARGE_MESSAGE',
  ),
  allgatherVshortMsg: cutOff(
    'bytes',
    'The largest block of an allgather by a gather and a broadcast.',
    'MPICH_ALLGATHER_VSHORT_MSG',
  ),
  allgathervVshortMsg: cutOff(
    'bytes',
    'The largest mean block of an allgatherv by a gather and a broadcast.',
    'MPICH_ALLGATHERV_VSHORT_MSG',
  ),
  alltoallvwFcsize: cutOff(
    'integer',
    'The most ranks on which an alltoallv or alltoallw has no window.',
    'MPICH_ALLTOALLVW_FCSIZE',
  ),
  alltoallvwSendrecv: toggle('Let an alltoallv or alltoallw make one exchange at a time.', 'MPICH_ALLTOALLVW_SENDRECV'),
  allreduceNoSmp: toggle('Let an allreduce take no account of nodes.', 'MPICH_ALLREDUCE_NO_SMP'),
  reduceNoSmp: toggle('Let a reduce take no account of nodes.', 'MPICH_REDUCE_NO_SMP'),
  scattervSynchronous: toggle(
    'Let the root of a scatterv send to one rank at a time, when that rank is ready.',
    'MPICH_SCATTERV_SYNCHRONOUS',
  ),
};

/** The settings, with a system's defaults. */
export function settingsWith(defaults: Partial<TableSettings> = {}): typeof SETTINGS {
  const changed = Object.entries(defaults).map(([key, value]) => [
    key,
    { ...SETTINGS[key as keyof TableSettings], default: value },
  ]);
  return { ...SETTINGS, ...Object.fromEntries(changed) };
}
