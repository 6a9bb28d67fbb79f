import type { Results } from '../driver/results.js';
import { MIB, type Row, type Side } from '../row.js';
import { meetsTarget, ratioBy } from './ratio.js';

function formatFigure(row: Row, figure: number): string {
  if ('unit' in row && row.unit === 'bytes') return `${Math.round(figure / MIB)} MiB`;
  const seconds = Number(figure.toPrecision(3));
  if (seconds >= 1) return `${seconds.toFixed(2)} s`;
  return seconds >= 1e-3 ? `${(seconds * 1e3).toPrecision(3)} ms` : `${(seconds * 1e6).toPrecision(3)} µs`;
}

/** The last four cells. The target is judged by the medians. */
function comparison(row: Row, results: Results): string[] {
  const [median, fastest] = [ratioBy('median', row, results), ratioBy('fastest', row, results)];
  const target = row.target?.toFixed(1) ?? '';
  if (!median || !fastest) return ['', '', '', target && `${target} not judged`];
  const verdict = meetsTarget(row, median.ratio) ? 'met' : '**missed**';
  const isSpeedUp = row.over && 'row' in row.over && row.over.speedUp;
  const over = isSpeedUp ? `${median.name}: speed-up ${(1 / median.ratio).toFixed(2)}` : median.name;
  return [median.ratio.toFixed(2), fastest.ratio.toFixed(2), over, target && `${target} ${verdict}`];
}

/** A Markdown table whose columns also line up in a terminal. */
export function formatTable(rows: readonly Row[], sides: readonly Side[], results: Results): string {
  const cell = (row: Row, side: Side): string => {
    const figure = results.median(row.name, side);
    if (figure !== undefined) return formatFigure(row, figure);
    return results.failed(row.name, side) ? 'FAILED' : '';
  };
  const header = ['Work', ...sides, 'Ratio', 'Best', 'Over', 'Target'];
  const body = rows.map((row) => [row.title, ...sides.map((side) => cell(row, side)), ...comparison(row, results)]);

  const widths = header.map((_, column) => Math.max(...[header, ...body].map((line) => line[column].length)));
  const isNumeric = (column: number): boolean => column >= 1 && column <= sides.length + 2;
  const rule = widths.map((width, column) => (isNumeric(column) ? ':' : '').padStart(width, '-'));
  const pad = (text: string, column: number): string => text[isNumeric(column) ? 'padStart' : 'padEnd'](widths[column]);
  return [header, rule, ...body].map((line) => `| ${line.map(pad).join(' | ')} |`).join('\n');
}
