import { C_PEERS, MIB, type Row, type Side } from '../row.js';
import type { Results } from './results.js';

function formatFigure(row: Row, figure: number): string {
  if ('unit' in row && row.unit === 'bytes') return `${Math.round(figure / MIB)} MiB`;
  const seconds = Number(figure.toPrecision(3));
  if (seconds >= 1) return `${seconds.toFixed(2)} s`;
  return seconds >= 1e-3 ? `${(seconds * 1e3).toPrecision(3)} ms` : `${(seconds * 1e6).toPrecision(3)} µs`;
}

/** The last three cells: the ratio, whose figure it is over, and the target. */
function comparison(row: Row, results: Results): string[] {
  const over = row.over ?? C_PEERS;
  const candidates =
    'row' in over
      ? [{ name: over.row, figure: results.median(over.row, 'tsmpi') }]
      : over.map((peer) => ({ name: peer, figure: results.median(row.name, peer) }));
  const [best] = candidates.filter(({ figure }) => figure !== undefined).sort((a, b) => a.figure! - b.figure!);
  const ours = results.median(row.name, 'tsmpi');
  const target = row.target?.toFixed(1) ?? '';
  if (ours === undefined || !best) return ['', '', target && `${target} not judged`];

  const ratio = ours / best.figure!;
  const verdict = ratio <= row.target! ? 'met' : '**missed**';
  return [ratio.toFixed(2), best.name, target && `${target} ${verdict}`];
}

/** A Markdown table whose columns also line up in a terminal. */
export function formatTable(rows: readonly Row[], sides: readonly Side[], results: Results): string {
  const cell = (row: Row, side: Side): string => {
    const figure = results.median(row.name, side);
    if (figure !== undefined) return formatFigure(row, figure);
    return results.failed(row.name, side) ? 'FAILED' : '';
  };
  const header = ['Work', ...sides, 'Ratio', 'Over', 'Target'];
  const body = rows.map((row) => [row.title, ...sides.map((side) => cell(row, side)), ...comparison(row, results)]);

  const widths = header.map((_, column) => Math.max(...[header, ...body].map((line) => line[column].length)));
  const isNumeric = (column: number): boolean => column >= 1 && column <= sides.length + 1;
  const rule = widths.map((width, column) => (isNumeric(column) ? ':' : '').padStart(width, '-'));
  const pad = (text: string, column: number): string => text[isNumeric(column) ? 'padStart' : 'padEnd'](widths[column]);
  return [header, rule, ...body].map((line) => `| ${line.map(pad).join(' | ')} |`).join('\n');
}
