import type { Algorithm, CollectiveOperation } from '../contracts/algorithm.js';
import { MpiError } from '../errors.js';
import { byteRange, obstacle, otherTeams, type CallKind, type Conditions, type TeamShape } from './fit.js';

/** A row of a table, or an algorithm that stands among the rows without one. */
export interface Candidate {
  readonly algorithm: Algorithm;
  readonly conditions: Conditions;
  /** Where it comes from, such as `row 3 of the table selection`. */
  readonly origin: string;
}

/** How the algorithm of one operation is chosen. */
export interface Policy {
  /** In the order in which they are tried. */
  readonly candidates: readonly Candidate[];
  /** Whether a setting forces the only candidate. */
  readonly forced: boolean;
}

/** A candidate of which only the test of bytes is left. */
interface Span {
  readonly min: number;
  readonly max: number;
  readonly algorithm: Algorithm;
}

/** The choices of the communicators of one shape. All but the bytes is tested once, at the first call of a kind. */
export class Choices {
  private readonly spans: Record<CollectiveOperation, (Span[] | undefined)[]>;

  constructor(
    private readonly policies: Readonly<Record<CollectiveOperation, Policy>>,
    readonly team: TeamShape,
  ) {
    this.spans = Object.fromEntries(Object.keys(policies).map((operation) => [operation, new Array(4)])) as never;
  }

  /** Chooses from facts that all ranks share, so that they agree without a message. */
  choose(
    operation: CollectiveOperation,
    bytes: number,
    commutative: boolean,
    blocking: boolean,
    call: string,
  ): Algorithm {
    const kind = (commutative ? 0 : 1) + (blocking ? 0 : 2);
    const spans = (this.spans[operation][kind] ??= this.resolve(operation, { commutative, blocking }));
    for (let i = 0; i < spans.length; i++) {
      if (bytes <= spans[i].max && bytes >= spans[i].min) return spans[i].algorithm;
    }
    throw this.refusal(operation, { commutative, blocking }, call);
  }

  private resolve(operation: CollectiveOperation, kind: CallKind): Span[] {
    const { team } = this;
    return this.policies[operation].candidates
      .filter(({ algorithm, conditions }) => !otherTeams(conditions, team) && !obstacle(algorithm, team, kind))
      .map(({ algorithm, conditions }) => {
        const [min, max] = byteRange(conditions, team.size);
        return { min, max, algorithm };
      });
  }

  private refusal(operation: CollectiveOperation, kind: CallKind, call: string): MpiError {
    const { candidates, forced } = this.policies[operation];
    if (!forced) {
      const problem = `No ${operation} algorithm of the stack can serve this call.`;
      const remedy = 'Add one to the plugins, or start from the default stack.';
      return new MpiError('MPI_ERR_OTHER', problem, remedy, { call });
    }
    const { algorithm } = candidates[0];
    const problem = `The forced ${operation} algorithm ${algorithm.name} needs ${obstacle(algorithm, this.team, kind)}.`;
    return new MpiError('MPI_ERR_ARG', problem, `Force another, or unset collectives.${operation}.`, { call });
  }
}
