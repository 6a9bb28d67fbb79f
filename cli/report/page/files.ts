// Which rank read and wrote which part of a file.
import type { FileUse } from '../data.js';
import { showBytes, showCount } from '../units.js';
import { colour, element, explain, keepDrawn, penFor } from './dom.js';

const GUTTER = 96;
const AXIS = 18;
const MOST_HEIGHT = 2000;

type Row = FileUse['rows'][number];

function summaryOf(rows: readonly Row[], operation: Row['operation']): string[] {
  const own = rows.filter((row) => row.operation === operation);
  const accesses = own.reduce((sum, row) => sum + row.accesses, 0);
  const bytes = own.flatMap(({ bins }) => bins).reduce((sum, bin) => sum + bin, 0);
  return accesses === 0 ? [] : [`${showBytes(bytes)} in ${showCount(accesses)} ${operation}${accesses > 1 ? 's' : ''}`];
}

export function fileMap({ path, extent, binBytes, rows: unsorted }: FileUse): HTMLElement {
  const rows = unsorted.toSorted((a, b) => b.operation.localeCompare(a.operation) || a.rank - b.rank);
  const height = Math.min(14, MOST_HEIGHT / rows.length);
  const canvas = Object.assign(element('canvas'), { ariaLabel: 'The bytes that each rank read and wrote' });
  const pitch = (): number => ((canvas.clientWidth - GUTTER) * binBytes) / extent;

  keepDrawn(canvas, () => {
    const pen = penFor(canvas, AXIS + rows.length * height);
    const [width, step] = [canvas.clientWidth - GUTTER, pitch()];
    const [muted, ground] = [colour('muted'), colour('computing')];
    const thickness = height > 4 ? height - 2 : height;
    pen.fillStyle = muted;
    for (const share of [1, 0.75, 0.5, 0.25, 0]) {
      pen.textAlign = share === 1 ? 'right' : share === 0 ? 'left' : 'center';
      pen.fillText(showBytes(Math.round(share * extent)), GUTTER + share * width, 7);
    }
    rows.forEach(({ rank, operation, bins }, index) => {
      const top = AXIS + index * height;
      pen.globalAlpha = 1;
      pen.fillStyle = muted;
      if (index % Math.ceil(12 / height) === 0) pen.fillText(`rank ${rank} ${operation}s`, 0, top + height / 2);
      pen.fillStyle = ground;
      pen.fillRect(GUTTER, top, width, thickness);
      pen.fillStyle = colour(operation);
      bins.forEach((bytes, bin) => {
        const [left, right] = [bin, bin + 1].map((edge) => Math.round(GUTTER + edge * step));
        pen.globalAlpha = Math.min(0.25 + (0.75 * bytes) / Math.min(binBytes, extent - bin * binBytes), 1);
        if (bytes > 0) pen.fillRect(left, top, right - left, thickness);
      });
    });
  });

  explain(canvas, (x, y) => {
    const [row, bin] = [rows[Math.floor((y - AXIS) / height)], Math.floor((x - GUTTER) / pitch())];
    if (!row?.bins[bin]) return undefined;
    const range = `${showCount(bin * binBytes)} to ${showCount(Math.min((bin + 1) * binBytes, extent) - 1)}`;
    return [`rank ${row.rank} ${row.operation}s ${showBytes(row.bins[bin])}`, `within bytes ${range}`];
  });

  const totals = [...summaryOf(rows, 'write'), ...summaryOf(rows, 'read')].join(', ');
  return element(
    'figure',
    '',
    element('figcaption', '', element('code', '', path), ' ', element('span', 'hint', totals)),
    canvas,
  );
}
