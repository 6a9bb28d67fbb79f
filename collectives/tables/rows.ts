// A short way to write the built-in tables.
import type { CollectiveOperation, SelectionRule } from '../../core/index.js';

type Conditions = Omit<SelectionRule, 'operation' | 'algorithm'>;
type Row = string | readonly [algorithm: string, conditions: Conditions];

export const KIB = 1024;

/** Rows by operation, each an algorithm and its conditions. All are optional, so a stack may leave algorithms out. */
export function rows(
  table: { readonly [O in CollectiveOperation]?: readonly Row[] },
  common: Conditions = {},
): SelectionRule[] {
  return Object.entries(table).flatMap(([operation, own]) =>
    own.map((row) => {
      const [algorithm, conditions] = typeof row === 'string' ? [row, {}] : row;
      return { operation: operation as CollectiveOperation, algorithm, ...common, ...conditions, optional: true };
    }),
  );
}
