import { C_PEERS, MIB, type Row, type Side } from '../row.js';
import type { Results } from './results.js';

function formatFigure(row: Row, figure: number): string {
  if ('unit' in row && row.unit === 'bytes') return `${Math.round(figure / MIB)} MiB`;
  const seconds = Number(figure.toPrecision(3));
  if (seconds >= 1) return `${seconds.toFixed(2)} s`;
  return seconds >= 1e-3 ? `${(seconds * 1e3).toPrecision(3)} ms` : `${(seconds * 1e6).toPrecision(3)} µs`;
}

/** Our figure over the lowest of those that the row is compared with, and whose that is. */
function ratioBy(
  statistic: 'median' | 'fastest',
  row: Row,
  results: Results,
): { ratio: number; name: string } | undefined {
  const over = row.over ?? C_PEERS;
  const candidates =
    'row' in over
      ? [{ name: over.row, figure: results[statistic](over.row, 'tsmpi') }]
      : over.map((peer) => ({ name: peer, figure: results[statistic](row.name, peer) }));
  const [best] = candidates.filter(({ figure }) => figure !== undefined).sort((a, b) => a.figure! - b.figure!);
  const ours = results[statistic](row.name, 'tsmpi');
  return ours === undefined || !best ? undefined : { ratio: ours / best.figure!, name: best.name };
}

/** The last four cells. The target is judged by the medians. */
function comparison(row: Row, results: Results): string[] {
  const [median, fastest] = [ratioBy('median', row, results), ratioBy('fastest', row, results)];
  const target = row.target?.toFixed(1) ?? '';
  if (!median || !fastest) return ['', '', '', target && `${target} not judged`];
  const verdict = median.ratio <= row.target! ? 'met' : '**missed**';
  return [median.ratio.toFixed(2), fastest.ratio.toFixed(2), median.name, target && `${target} ${verdict}`];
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
