/** Whether stderr is a terminal on which a line can be redrawn. */
export const isLive = (): boolean => process.stderr.isTTY && process.env.TERM !== 'dumb';

/** Replaces the status line, if there can be one. It is cut to fit, since a line that wrapped could not be redrawn. */
export function showStatus(text: string): void {
  if (isLive()) process.stderr.write(`\r\x1b[K${text.slice(0, (process.stderr.columns || 80) - 1)}`);
}

/** Lines up rows of cells. Columns for which `isNumber` holds are set to the right. */
export function inColumns(
  rows: readonly (readonly string[])[],
  isNumber: (column: number) => boolean = () => false,
): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const cell = (text: string, i: number): string => (isNumber(i) ? text.padStart(widths[i]) : text.padEnd(widths[i]));
  return rows.map((row) => row.map(cell).join('  ').trimEnd());
}
