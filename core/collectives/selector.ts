import type { Composition } from '../composition/composition.js';
import type { Algorithm, Operation } from '../contracts/algorithm.js';
import type { SelectionRule } from '../contracts/selection.js';
import { MpiError, show, suggest } from '../errors.js';
import { AUTOMATIC, OPERATIONS } from './settings.js';

/** What is the same on every rank of a communicator, and bears on the choice of algorithm. */
export interface TeamShape {
  readonly size: number;
  readonly oneNode: boolean;
}

interface Row extends Omit<SelectionRule, 'algorithm' | 'operation'> {
  readonly algorithm: Algorithm;
}

/** Why an algorithm cannot serve a call, or undefined if it can. */
function obstacle(algorithm: Algorithm, team: TeamShape, commutative: boolean, blocking: boolean): string | undefined {
  const needs = algorithm.restrictions;
  // An algorithm without steps works in shared memory, and holds the thread until it is done.
  if (!('run' in algorithm) && !blocking) return 'a blocking call';
  if (!('run' in algorithm) && !team.oneNode) return 'all ranks on one node';
  if (needs === undefined) return undefined;
  if (needs.commutative && !commutative) return 'a commutative operator';
  if (needs.powerOfTwo && (team.size & (team.size - 1)) !== 0) return 'a power of two of ranks';
  if (needs.oneNode && !team.oneNode) return 'all ranks on one node';
  return undefined;
}

/** Chooses the algorithm of each call, from facts that all ranks share, so that they agree without a message. */
export class Selector {
  private readonly rows = new Map<Operation, Row[]>();
  private readonly forced = new Map<Operation, Algorithm>();

  constructor(composition: Composition) {
    const algorithms = composition.parts('algorithm');
    const rules = composition.parts('selection').reverse();
    const forced = composition.part<Record<Operation, string>>('collectives');
    for (const operation of OPERATIONS) {
      const own = algorithms.filter(({ part }) => part.operation === operation);
      const named = (name: string, namer: string): Algorithm => {
        const found = own.find(({ part }) => part.name === name);
        if (found !== undefined) return found.part;
        const remedy = suggest(
          name,
          own.map(({ part }) => part.name),
        );
        const problem = `${namer} names ${show(name)}, which is no ${operation} algorithm of the stack.`;
        throw new MpiError('MPI_ERR_ARG', problem, remedy, { call: 'init' });
      };
      if (forced[operation] !== AUTOMATIC)
        this.forced.set(operation, named(forced[operation], `collectives.${operation}`));
      const tabled = rules.flatMap(({ name, part }) =>
        part
          .filter((rule) => rule.operation === operation)
          .map((rule) => ({ ...rule, algorithm: named(rule.algorithm, name) })),
      );
      // An algorithm that no table mentions comes first if the user added it, and otherwise last.
      const untabled = own.filter(({ part }) => !tabled.some((row) => row.algorithm === part));
      const added = untabled.filter(({ name }) => composition.stack.added.has(name));
      const asRows = (list: typeof own): Row[] => list.map(({ part }) => ({ algorithm: part }));
      this.rows.set(operation, [...asRows(added), ...tabled, ...asRows(own)]);
    }
  }

  choose(
    operation: Operation,
    team: TeamShape,
    bytes: number,
    commutative: boolean,
    blocking: boolean,
    call: string,
  ): Algorithm {
    const forced = this.forced.get(operation);
    if (forced !== undefined) {
      const need = obstacle(forced, team, commutative, blocking);
      if (need === undefined) return forced;
      const problem = `The forced ${operation} algorithm ${forced.name} needs ${need}.`;
      throw new MpiError('MPI_ERR_ARG', problem, `Force another, or unset collectives.${operation}.`, { call });
    }
    for (const { algorithm, maxBytes = Infinity, maxRanks = Infinity } of this.rows.get(operation)!) {
      if (bytes <= maxBytes && team.size <= maxRanks && !obstacle(algorithm, team, commutative, blocking))
        return algorithm;
    }
    const problem = `No ${operation} algorithm of the stack can serve this call.`;
    throw new MpiError('MPI_ERR_OTHER', problem, 'Add one to the plugins, or start from the default stack.', { call });
  }
}
