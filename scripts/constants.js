import { parse } from 'acorn';
import { analyze } from 'eslint-scope';

/** An enum is not: its initialiser reads it. */
function isConstant({ references, scope }) {
  const writes = references.filter((reference) => reference.isWrite());
  if (writes.length !== 1 || !writes[0].init) return false;
  return references.every(
    ({ from, identifier, init }) => init || from !== scope || identifier.start >= writes[0].writeExpr.end,
  );
}

/**
 * Undoes esbuild's turning of each top-level `const` and `class` into a `var`. V8 compiles a constant into optimised
 * code, whereas it loads and checks a variable at every use.
 */
export function restoreConstants(script) {
  const program = parse(script, { ecmaVersion: 'latest', ranges: true });
  const scopes = analyze(program, { ecmaVersion: 2022, nodejsScope: true });
  const starts = program.body
    .filter((statement) => statement.kind === 'var' && scopes.getDeclaredVariables(statement).every(isConstant))
    .map(({ start }) => start);
  const pieces = [0, ...starts.map((start) => start + 'var'.length)].map((from, i) => script.slice(from, starts[i]));
  return pieces.join('const');
}
