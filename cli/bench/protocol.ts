// What `tsmpi bench` asks of its ranks, and what they answer. The answer is also what --json prints.

export interface Assignment {
  readonly messages: boolean;
  /** An empty folder for files, if they are to be measured. */
  readonly scratch: string | undefined;
  /** For each of the two parts. */
  readonly seconds: number;
}

export interface Timing {
  readonly operation: string;
  readonly bytes: number;
  readonly seconds: number;
}

export type Verdict = 'met' | 'missed' | 'within noise';

export interface RuleResult {
  /** Its number in "Self-Consistent MPI-IO Performance Requirements and Expectations". */
  readonly rule: string;
  readonly kind: 'requirement' | 'expectation';
  /** The way that should be no slower, and the way that it is held against. */
  readonly ways: readonly [string, string];
  readonly seconds: readonly [number, number];
  readonly verdict: Verdict;
}

export interface Report {
  readonly version: 1;
  readonly ranks: number;
  readonly nodes: number;
  readonly messages?: readonly Timing[];
  readonly files?: { readonly folder: string; readonly driver: string; readonly rules: readonly RuleResult[] };
}
