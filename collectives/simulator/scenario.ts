import type { CollectiveOperation } from '../../core/index.js';
import { tooLarge } from './budget.js';
import { refuse, resolveMachine, type Machine, type SimulatedMachine } from './machine.js';

/**
 * One collective call to simulate.
 * @group Plugins
 */
export interface SimulationOptions {
  /** How many ranks take part. */
  readonly ranks: number;
  /**
   * The bytes of the vector in a broadcast or reduction, and otherwise of one block. A reduction's items have 8 bytes.
   * @default 8
   */
  readonly bytes?: number;
  /**
   * In place of `bytes`, the size of the block that one rank has for another in `gatherv`, `scatterv` and `alltoallv`.
   * For a rank's block in `allgatherv`, and its piece in `reduceScatter`, both arguments are that rank.
   */
  readonly blockBytes?: (from: number, to: number) => number;
  /**
   * The root, if the operation has one.
   * @default 0
   */
  readonly root?: number;
  /**
   * Whether the call is made with `IN_PLACE`.
   * @default false
   */
  readonly inPlace?: boolean;
  /**
   * Whether a reduction's operator is commutative.
   * @default true
   */
  readonly commutative?: boolean;
  /**
   * A preset, or the parameters of a machine.
   * @default 'gemini'
   */
  readonly machine?: 'gemini' | 't3d' | SimulatedMachine;
  /** Each rank's node, in place of the machine's `ranksPerNode`. */
  readonly nodeOf?: (rank: number) => number;
  /**
   * Carries real data, and compares every rank's result with a serial one.
   * @default false
   */
  readonly check?: boolean;
  /**
   * Chooses the data, and the order in which ranks start and messages arrive. It does not affect the predicted time.
   * @default 0
   */
  readonly seed?: number;
  /** The plugin's settings, by their short names. */
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
}

/** Options that have been checked and completed. */
export interface Scenario extends Required<Omit<SimulationOptions, 'machine' | 'nodeOf' | 'settings'>> {
  readonly machine: Machine;
  readonly nodes: readonly (readonly number[])[];
  readonly nodeOfRank: readonly number[];
}

export const ITEM_BYTES = 8;
const MAX_RANKS = 2 ** 17;
/** Where every rank has a list as long as the team, or its data is checked against every other's. */
const MAX_LISTED_RANKS = 4096;
const LISTED: readonly CollectiveOperation[] = ['allgatherv', 'alltoallv', 'reduceScatter'];
const REDUCTIONS: readonly CollectiveOperation[] = ['reduce', 'allreduce', 'reduceScatter', 'scan', 'exscan'];
const OPTION_NAMES = 'ranks bytes blockBytes root inPlace commutative machine nodeOf check seed settings'.split(' ');

export const isReduction = (operation: CollectiveOperation): boolean => REDUCTIONS.includes(operation);

function whole(what: string, value: number, min: number, max: number, unit = 1): number {
  if (Number.isInteger(value) && value >= min && value <= max && value % unit === 0) return value;
  const kind = unit === 1 ? 'whole number' : `multiple of ${unit}`;
  return refuse(`The ${what} is ${String(value)}.`, `Give a ${kind} from ${min} to ${max}.`);
}

function place(ranks: number, nodeOf: (rank: number) => number): Pick<Scenario, 'nodes' | 'nodeOfRank'> {
  const indices = new Map<number, number>();
  const nodes: number[][] = [];
  const nodeOfRank = Array.from({ length: ranks }, (_, rank) => {
    const name = nodeOf(rank);
    const index = indices.get(name) ?? nodes.push([]) - 1;
    indices.set(name, index);
    nodes[index].push(rank);
    return index;
  });
  return { nodes, nodeOfRank };
}

export function scenarioOf(operation: CollectiveOperation, options: SimulationOptions): Scenario {
  const unknown = Object.keys(options).find((name) => !OPTION_NAMES.includes(name));
  if (unknown !== undefined) refuse(`There is no option "${unknown}".`, `Choose from ${OPTION_NAMES.join(', ')}.`);
  const { inPlace = false, commutative = true, check = false } = options;
  const ranks = whole('number of ranks', options.ranks, 1, MAX_RANKS);
  if (ranks > MAX_LISTED_RANKS && (check || LISTED.includes(operation))) {
    tooLarge(`${check ? 'A check' : `A simulated ${operation}`} takes at most ${MAX_LISTED_RANKS} ranks.`);
  }
  const unit = isReduction(operation) ? ITEM_BYTES : 1;
  // The blocks of all ranks together must still be exact.
  const size = (bytes: number): number => whole('number of bytes', bytes, 0, Math.floor(2 ** 52 / ranks), unit);
  const bytes = size(options.bytes ?? ITEM_BYTES);
  const items = bytes / ITEM_BYTES;
  const evenPiece = (rank: number): number => (Math.floor(items / ranks) + Number(rank < items % ranks)) * ITEM_BYTES;
  const { blockBytes = operation === 'reduceScatter' ? evenPiece : (): number => bytes } = options;
  const machine = resolveMachine(options.machine ?? 'gemini');
  return {
    ...{ ranks, bytes, inPlace, commutative, check, machine },
    ...place(ranks, options.nodeOf ?? ((rank) => Math.floor(rank / machine.ranksPerNode))),
    blockBytes: (from, to) => size(blockBytes(from, to)),
    root: whole('root', options.root ?? 0, 0, ranks - 1),
    seed: whole('seed', options.seed ?? 0, -(2 ** 31), 2 ** 32 - 1),
  };
}
