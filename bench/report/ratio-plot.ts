import type { Results } from '../driver/results.js';
import type { Row } from '../row.js';
import { meetsTarget, ratioBy } from './ratio.js';
import { curve, gridLine, legend, logAxis, type Look, marker, picture, text, WIDTH } from './svg.js';

const MET: Look = { colour: 'blue', shape: 'circle' };
const MISSED: Look = { colour: 'orange', shape: 'diamond' };
const TARGET: Look = { colour: 'ink', shape: 'bar' };

const [LEFT, RIGHT, TOP] = [430, WIDTH - 175, 62];
const LINE = 17;
const BETWEEN_GROUPS = 8;
const LONGEST_LABEL = 66;

function labelOf({ title }: Row): string {
  const plain = title.replaceAll('`', '');
  return plain.length > LONGEST_LABEL ? `${plain.slice(0, LONGEST_LABEL - 1)}…` : plain;
}

/** A line for each row that has a target, from the target to the ratio. */
export function ratioPlot(rows: readonly Row[], results: Results): string | undefined {
  const judged = rows.flatMap((row) => {
    const median = ratioBy('median', row, results);
    return median && row.target !== undefined ? [{ row, target: row.target, ...median }] : [];
  });
  if (judged.length === 0) return undefined;
  const axis = logAxis([1, ...judged.flatMap(({ ratio, target }) => [ratio, target])], 2, LEFT, RIGHT);

  let bottom = TOP;
  const lines = judged.flatMap(({ row, target, ratio, name }, index) => {
    if (index > 0 && row.group !== judged[index - 1].row.group) bottom += BETWEEN_GROUPS;
    const y = (bottom += LINE) - LINE / 2;
    const look = meetsTarget(row, ratio) ? MET : MISSED;
    return [
      text(LEFT - 12, y, labelOf(row), 'end'),
      gridLine(LEFT, y, RIGHT, y),
      curve(
        [target, ratio].map((value) => [axis.at(value), y]),
        look,
      ),
      marker(axis.at(target), y, TARGET),
      marker(axis.at(ratio), y, look),
      text(RIGHT + 42, y, ratio.toFixed(2), 'end'),
      text(RIGHT + 50, y, name),
    ];
  });
  const everyNth = Math.ceil(axis.ticks.length / 7);
  const ticks = axis.ticks
    .filter((tick) => Math.log2(tick) % everyNth === 0)
    .flatMap((tick) => [
      gridLine(axis.at(tick), TOP, axis.at(tick), bottom),
      ...[TOP - 10, bottom + 12].map((y) => text(axis.at(tick), y, tick < 1 ? `1/${1 / tick}` : `${tick}`, 'middle')),
    ]);

  const met = judged.filter(({ row, ratio }) => meetsTarget(row, ratio)).length;
  return picture(`tsmpi's time over its peer's: ${met} of ${judged.length} targets met`, bottom + 32, [
    ...legend(22, [
      ['met', MET],
      ['missed', MISSED],
      ['target', TARGET],
    ]),
    text(LEFT - 24, TOP - 10, 'Further left is faster', 'end'),
    text(RIGHT + 42, TOP - 10, 'Ratio', 'end'),
    text(RIGHT + 50, TOP - 10, 'Over'),
    ...ticks,
    ...lines,
  ]);
}
