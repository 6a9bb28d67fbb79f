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

const CALL_KINDS: readonly CallKind[] = [true, false].flatMap((blocking) =>
  [true, false].map((commutative) => ({ commutative, blocking })),
);

/** The choices of the communicators of one shape. All but the bytes is tested once, at the first call of a kind. */
export class Choices {
  private readonly spans: Record<CollectiveOperation, (Span[] | undefined)[]>;
  /** Loops repeat one call, and the search is a fifth of what a short one costs. */
  private lastOperation: CollectiveOperation = 'barrier';
  private lastBytes = -1;
  private lastKind = 0;
  private lastChoice: Algorithm | undefined = undefined;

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
    if (operation === this.lastOperation && bytes === this.lastBytes && kind === this.lastKind) return this.lastChoice!;
    return this.search(operation, bytes, kind, call);
  }

  private search(operation: CollectiveOperation, bytes: number, kind: number, call: string): Algorithm {
    const spans = (this.spans[operation][kind] ??= this.resolve(operation, CALL_KINDS[kind]));
    for (let i = 0; i < spans.length; i++) {
      if (bytes > spans[i].max || bytes < spans[i].min) continue;
      this.lastOperation = operation;
      this.lastBytes = bytes;
      this.lastKind = kind;
      return (this.lastChoice = spans[i].algorithm);
    }
    throw this.refusal(operation, CALL_KINDS[kind], call);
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
