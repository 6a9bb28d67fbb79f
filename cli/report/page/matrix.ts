// A heat map of ranks against ranks, beside a list of its largest cells.
import type { Cell } from '../data.js';
import { showCount } from '../units.js';
import { colour, element, explain, keepDrawn, penFor } from './dom.js';
import { table } from './tables.js';

const MARGIN = 30;
/** With more ranks, a square stands for several. */
const MOST_SQUARES = 128;
const LISTED = 8;

interface MatrixStyle {
  colour: string;
  /** What the rows, the columns, the amount and the count are. */
  headings: [string, string, string, string];
  show(amount: number): string;
}

/** Adds up the cells that fall into one square. */
function gather(cells: readonly Cell[], perSquare: number, side: number): Map<number, Cell> {
  const squares = new Map<number, Cell>();
  for (const [from, to, amount, count] of cells) {
    const [row, column] = [Math.floor(from / perSquare), Math.floor(to / perSquare)];
    const [, , sum, number] = squares.get(row * side + column) ?? [0, 0, 0, 0];
    squares.set(row * side + column, [row, column, sum + amount, number + count]);
  }
  return squares;
}

export function matrix(cells: readonly Cell[], size: number, style: MatrixStyle): HTMLElement {
  if (cells.length === 0) return element('p', 'hint', 'None.');
  const { headings, show } = style;
  const perSquare = Math.ceil(size / MOST_SQUARES);
  const side = Math.ceil(size / perSquare);
  const squares = gather(cells, perSquare, side);
  const most = Math.max(...Array.from(squares.values(), ([, , amount]) => amount));
  const canvas = Object.assign(element('canvas'), { ariaLabel: `${headings[2]} for each pair of ranks` });
  const pitch = (): number => (canvas.clientWidth - MARGIN) / side;

  keepDrawn(canvas, () => {
    const pen = penFor(canvas, canvas.clientWidth);
    const step = pitch();
    pen.fillStyle = colour('computing');
    pen.fillRect(MARGIN, MARGIN, side * step, side * step);
    pen.fillStyle = colour('muted');
    pen.textAlign = 'center';
    for (let index = 0; index < side; index += 2 ** Math.max(Math.ceil(Math.log2(24 / step)), 0)) {
      pen.fillText(String(index * perSquare), MARGIN + (index + 0.5) * step, MARGIN - 7);
      pen.fillText(String(index * perSquare), MARGIN - 10, MARGIN + (index + 0.5) * step);
    }
    pen.fillText(headings[1], MARGIN + (side * step) / 2, 6);
    pen.fillStyle = colour(style.colour);
    const width = step > 6 ? step - 1 : step;
    for (const [row, column, amount] of squares.values()) {
      pen.globalAlpha = 0.1 + 0.9 * (most > 0 ? amount / most : 1);
      pen.fillRect(MARGIN + column * step, MARGIN + row * step, width, width);
    }
    pen.globalAlpha = 1;
    pen.fillStyle = colour('muted');
    pen.rotate(-Math.PI / 2);
    pen.fillText(headings[0], -MARGIN - (side * step) / 2, 5);
  });

  const ranksAt = (index: number): string =>
    perSquare === 1 ? `rank ${index}` : `ranks ${index * perSquare}–${Math.min((index + 1) * perSquare, size) - 1}`;
  explain(canvas, (x, y) => {
    const [column, row] = [x, y].map((at) => Math.floor((at - MARGIN) / pitch()));
    const square = column >= 0 && column < side ? squares.get(row * side + column) : undefined;
    const parts = square && [ranksAt(row), ranksAt(column), show(square[2]), showCount(square[3])];
    return parts?.map((part, index) => `${headings[index]}: ${part}`);
  });

  const largest = [...gather(cells, 1, size).values()].sort((a, b) => b[2] - a[2]).slice(0, LISTED);
  const rows = largest.map(([from, to, amount, count]) => [`${from}`, `${to}`, show(amount), showCount(count)]);
  return element('div', 'matrix', canvas, table(headings, rows, 0));
}
