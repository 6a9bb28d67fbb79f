import { MpiError } from '../../core/index.js';

/**
 * A machine under the LogGP model. Times are in microseconds, and rates in bytes per microsecond, which is MB/s.
 * Without a `base`, `latency` and `bandwidth` must be given, and what is left out costs nothing.
 * @group Plugins
 */
export interface SimulatedMachine {
  /** A preset that supplies whatever is left out. */
  readonly base?: 'gemini' | 't3d';
  /** L: the time that a message spends between two nodes. */
  readonly latency?: number;
  /** o: the processor time that sending a message takes, and again receiving it. */
  readonly overhead?: number;
  /** g: the time that each message holds a node's network port, besides that of its bytes. */
  readonly gap?: number;
  /** 1/G: the rate of a node's network port, in each direction. Its ranks share it. */
  readonly bandwidth?: number;
  /** A message of more bytes waits for its receive, and for a round trip. */
  readonly eagerLimit?: number;
  /** How many consecutive ranks share a node. */
  readonly ranksPerNode?: number;
  /** `latency` within a node. This and the next four default to the network's. */
  readonly nodeLatency?: number;
  /** `overhead` within a node. */
  readonly nodeOverhead?: number;
  /** `gap` within a node, where each rank has a port of its own. */
  readonly nodeGap?: number;
  /** `bandwidth` within a node. */
  readonly nodeBandwidth?: number;
  /** `eagerLimit` within a node. */
  readonly nodeEagerLimit?: number;
  /** 1/γ: the rate at which an operator combines. */
  readonly combineRate?: number;
  /** The rate of a copy within a rank. */
  readonly copyRate?: number;
}

export type Machine = Required<Omit<SimulatedMachine, 'base'>>;

// docs/simulator.md says which of these figures are published and which are assumed.
export const PRESETS: Readonly<Record<string, SimulatedMachine>> = {
  gemini: {
    ...{ latency: 0.9, overhead: 0.25, gap: 0.1, bandwidth: 6000, eagerLimit: 8192, ranksPerNode: 24 },
    ...{ nodeLatency: 0.2, nodeOverhead: 0.15, nodeGap: 0, nodeBandwidth: 3000, nodeEagerLimit: 8192 },
    ...{ combineRate: 2000, copyRate: 4000 },
  },
  t3d: { latency: 1.5, overhead: 10, gap: 0, bandwidth: 120, eagerLimit: 24, combineRate: 80, copyRate: 120 },
};

function complete(given: SimulatedMachine): Machine {
  const { latency = NaN, overhead = 0, gap = 0, bandwidth = NaN, eagerLimit = Infinity } = given;
  return {
    ...{ latency, overhead, gap, bandwidth, eagerLimit, ranksPerNode: 1, combineRate: Infinity, copyRate: Infinity },
    ...{ nodeLatency: latency, nodeOverhead: overhead, nodeGap: gap },
    ...{ nodeBandwidth: bandwidth, nodeEagerLimit: eagerLimit },
    ...given,
  };
}

const PARAMETERS = Object.keys(complete({}));

export function refuse(problem: string, remedy: string): never {
  throw new MpiError('MPI_ERR_ARG', problem, remedy, { call: 'simulate' });
}

function checkParameter(name: string, value: unknown): void {
  if (!PARAMETERS.includes(name)) {
    refuse(`A machine has no parameter ${JSON.stringify(name)}.`, `Choose from ${PARAMETERS.join(', ')}.`);
  }
  const number = typeof value === 'number' ? value : NaN;
  const [valid, expected] =
    name === 'ranksPerNode'
      ? [Number.isSafeInteger(number) && number > 0, 'a whole number from 1']
      : /Rate|andwidth/.test(name)
        ? [number > 0, 'a number of MB/s above 0']
        : /Limit/.test(name)
          ? [number >= 0, 'a number of bytes from 0']
          : [number >= 0 && number < Infinity, 'a number of microseconds from 0'];
  const shown = typeof value === 'number' ? value : JSON.stringify(value);
  if (!valid) refuse(`The machine's ${name} is ${shown}.`, `Give ${expected}.`);
}

/** Checks a machine, and fills in what it leaves out. */
export function resolveMachine(machine: string | SimulatedMachine): Machine {
  const { base, ...rest } = typeof machine === 'object' && machine !== null ? machine : { base: machine };
  if (base !== undefined && !Object.hasOwn(PRESETS, base)) {
    refuse(`There is no preset machine ${JSON.stringify(base)}.`, `Choose from ${Object.keys(PRESETS).join(', ')}.`);
  }
  const given = Object.entries(rest).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) checkParameter(name, value);
  const whole = complete({ ...(base && PRESETS[base]), ...Object.fromEntries(given) });
  if (Number.isNaN(whole.latency + whole.bandwidth)) {
    refuse('The machine lacks a latency or a bandwidth.', 'Give both, or name a preset as its base.');
  }
  return whole;
}
