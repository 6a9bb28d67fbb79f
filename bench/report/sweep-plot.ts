import type { Results } from '../driver/results.js';
import { KIB, MIB, type Row, type Side } from '../row.js';
import {
  type Axis,
  curve,
  gridLine,
  legend,
  linearAxis,
  logAxis,
  type Look,
  marker,
  picture,
  text,
  WIDTH,
} from './svg.js';

const SIDES: readonly (readonly [Side, Look])[] = [
  ['tsmpi', { colour: 'blue', shape: 'circle' }],
  ['MPICH', { colour: 'orange', shape: 'diamond' }],
  ['Open MPI', { colour: 'green', shape: 'square' }],
];

const [TOP, BOTTOM, HEIGHT] = [74, 330, 376];
const PANEL = WIDTH / 2;

interface Point {
  bytes: number;
  seconds: number;
}

interface Series {
  side: Side;
  look: Look;
  points: Point[];
}

function formatBytes(bytes: number): string {
  return bytes >= MIB ? `${bytes / MIB} MiB` : bytes >= KIB ? `${bytes / KIB} KiB` : `${bytes} B`;
}

function panel(
  edge: number,
  caption: string,
  all: readonly Series[],
  valueOf: (point: Point) => number,
  axisFor: (values: number[]) => Axis,
): string[] {
  const [left, right] = [edge + 56, edge + PANEL - 28];
  const everyPoint = all.flatMap(({ points }) => points);
  const x = logAxis(
    everyPoint.map(({ bytes }) => bytes),
    2,
    left,
    right,
  );
  const y = axisFor(everyPoint.map(valueOf));
  return [
    text(left, TOP - 20, caption),
    text((left + right) / 2, BOTTOM + 32, 'Message size', 'middle'),
    ...x.ticks
      .filter((_, index) => index % 3 === 0)
      .flatMap((tick) => [
        gridLine(x.at(tick), TOP, x.at(tick), BOTTOM),
        text(x.at(tick), BOTTOM + 14, formatBytes(tick), 'middle'),
      ]),
    ...y.ticks.flatMap((tick) => [
      gridLine(left, y.at(tick), right, y.at(tick)),
      text(left - 8, y.at(tick), `${Number(tick.toPrecision(3))}`, 'end'),
    ]),
    ...all.toReversed().flatMap(({ look, points }) => {
      const pixels = points.map((point) => [x.at(point.bytes), y.at(valueOf(point))] as const);
      return [curve(pixels, look), ...pixels.map((pixel) => marker(...pixel, look))];
    }),
  ];
}

/** The ping-pong against its size, as time and as bandwidth. */
export function sweepPlot(rows: readonly Row[], results: Results): string | undefined {
  const pointsOf = (side: Side): Point[] =>
    rows.flatMap(({ name, plottedAt: bytes }) => {
      const seconds = results.median(name, side);
      return bytes === undefined || seconds === undefined ? [] : [{ bytes, seconds }];
    });
  const all = SIDES.map(([side, look]) => ({ side, look, points: pointsOf(side) })).filter(
    ({ points }) => points.length > 0,
  );
  if (all.length === 0) return undefined;
  const microseconds = ({ seconds }: Point): number => seconds * 1e6;
  const gigabytesPerSecond = ({ bytes, seconds }: Point): number => bytes / seconds / 1e9;
  return picture('Ping-pong of unchanging data between two ranks', HEIGHT, [
    ...legend(
      22,
      all.map(({ side, look }) => [side, look]),
    ),
    ...panel(0, 'Time one way in µs; lower is faster', all, microseconds, (values) => logAxis(values, 10, BOTTOM, TOP)),
    ...panel(PANEL, 'GB/s; higher is faster', all, gigabytesPerSecond, (values) => linearAxis(values, BOTTOM, TOP)),
  ]);
}
