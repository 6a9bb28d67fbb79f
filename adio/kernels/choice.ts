import { MpiError, type ExchangeKernel, type ExchangePattern, type LibraryHost } from '../../core/index.js';
import { refuse } from '../errors.js';

/** The exchange kernels of a stack, by the names that the hint uses. */
export function kernelsOf(host: LibraryHost): ReadonlyMap<string, ExchangeKernel> {
  return new Map([...host.parts('exchange')].map(([name, kernel]) => [name.replace(/^exchange\./, ''), kernel]));
}

/** Chooses among them. */
export class Kernels {
  private readonly byName: ReadonlyMap<string, ExchangeKernel>;

  constructor(host: LibraryHost, call: string) {
    this.byName = kernelsOf(host);
    if (this.byName.size > 0) return;
    refuse('MPI_ERR_IO', 'The stack has no exchange kernel.', 'Add exchangeKernels() to the plugins.', call);
  }

  check(hint: string, call: string): void {
    const names = ['automatic', ...this.byName.keys()];
    if (names.includes(hint)) return;
    const problem = `The hint tsmpi_cb_kernel is ${MpiError.show(hint)}.`;
    refuse('MPI_ERR_INFO_VALUE', problem, MpiError.suggest(hint, names), call);
  }

  /** The kernel that the hint names, or else the one that says it suits the traffic best. */
  choose(hint: string, pattern: ExchangePattern): [name: string, kernel: ExchangeKernel] {
    const forced = this.byName.get(hint);
    if (forced) return [hint, forced];
    return [...this.byName].reduce((best, next) =>
      next[1].priority(pattern) > best[1].priority(pattern) ? next : best,
    );
  }
}
