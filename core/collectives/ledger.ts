// Catches the disagreements that no rank can see during a call, such as two roots that both only send.
//
// Every rank of a communicator books a hash of each call, and its rank 0 books it negated, once for each of the
// others. So the balances of all ranks add up to zero if they made the same calls, on however many communicators.
import type { CollectiveOperation } from '../contracts/algorithm.js';
import { MpiError } from '../errors.js';

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** The sum of one rank's collective calls, which finalize checks against those of the others. */
export class Ledger {
  /** In an array, where it wraps around and is never boxed. */
  private readonly balance = new Int32Array(1);
  excused = false;

  /** What this rank tells the others. */
  get statement(): number[] {
    return [this.balance[0], Number(this.excused)];
  }

  /** Throws unless the statements of all ranks show the same calls. */
  static audit(statements: readonly number[][]): void {
    if (statements.some(([, excused]) => excused)) return;
    if (statements.reduce((sum, [balance]) => (sum + balance) | 0, 0) === 0) return;
    const problem = 'The ranks disagreed on the kind, root or size of a collective call, or some left one out.';
    const remedy = 'Distrust the results, and run with --check to find the call.';
    throw new MpiError('MPI_ERR_NOT_SAME', problem, remedy, { call: 'finalize' });
  }

  book(weight: number, tag: number, operation: CollectiveOperation, root: number, bytes: number): void {
    // These tell the operations apart, for less than a look-up costs.
    const kind = (operation.length << 16) | (operation.charCodeAt(0) << 8) | operation.charCodeAt(3);
    this.balance[0] += Math.imul(weight, mix(mix(mix(mix(0, tag), kind), root), bytes));
  }

  /** A call has thrown, so the program knows that the ranks may have disagreed. */
  excuse(): void {
    this.excused = true;
  }
}
