import type { Row, Side } from '../row.js';

const keyOf = (row: string, side: Side): string => `${row} on ${side}`;

/** The samples of all rounds, by row and side. */
export class Results {
  private readonly samples = new Map<string, number[]>();
  readonly failures = new Map<string, string>();

  add(row: Row, side: Side, samples: number[]): void {
    const key = keyOf(row.name, side);
    this.samples.set(key, [...(this.samples.get(key) ?? []), ...samples]);
  }

  fail(row: Row, side: Side, reason: string): void {
    this.failures.set(keyOf(row.name, side), reason);
  }

  failed(row: string, side: Side): boolean {
    return this.failures.has(keyOf(row, side));
  }

  fastest(row: string, side: Side): number | undefined {
    const samples = this.samples.get(keyOf(row, side));
    return samples && !this.failed(row, side) ? Math.min(...samples) : undefined;
  }

  /** A row that failed in any round has no figure. */
  median(row: string, side: Side): number | undefined {
    const sorted = this.samples.get(keyOf(row, side))?.toSorted((a, b) => a - b);
    if (!sorted || this.failed(row, side)) return undefined;
    return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
  }
}
