// The timeline, and how it answers the pointer and the keys.
import { CATEGORIES } from '../../../plugins/tools/trace/format.js';
import { ANY, Call, type ReportData } from '../data.js';
import { showBytes, showCount, showTime } from '../units.js';
import { button, element, explain, keepDrawn, legend, penFor, section } from './dom.js';
import { AXIS, firstEndingAfter, GUTTER, Painter, type View } from './timeline-painter.js';

const MOST_LANES = 48;
/** The shortest stretch that fills the screen, in microseconds. */
const SHORTEST = 0.2;
const NO_ROWS = new Float64Array(0);

function describeCall({ kinds }: ReportData, rank: number, row: Float64Array): string[] {
  const { name, source, sourceInferred, on, protocol, algorithm, error, unfinished } = kinds[row[Call.Kind]];
  const given = (label: string, value: number): string | false =>
    !Number.isNaN(value) && `${label} ${value === ANY ? 'any' : value}`;
  const address = [on && `on ${on}`, given('peer', row[Call.Peer]), given('tag', row[Call.Tag])];
  const culprit = Number.isNaN(row[Call.WaitedFor]) ? 'other ranks' : `rank ${row[Call.WaitedFor]}`;
  return [
    `${name} on rank ${rank}: ${showTime(row[Call.Busy])}`,
    row[Call.Count] > 1 && `${showCount(row[Call.Count])} calls`,
    unfinished && 'never returned',
    error && `threw ${error}`,
    source && `${source}${sourceInferred ? ' (inferred from like calls)' : ''}`,
    address.filter(Boolean).join(', '),
    row[Call.Bytes] > 0 && `moved ${showBytes(row[Call.Bytes])}`,
    algorithm && `algorithm: ${algorithm}`,
    protocol && `protocol: ${protocol}`,
    row[Call.Waited] > 0 && `waited ${showTime(row[Call.Waited])} for ${culprit}`,
  ].filter((line): line is string => Boolean(line));
}

export class Timeline {
  readonly section: HTMLElement;
  private readonly canvas = Object.assign(element('canvas'), {
    tabIndex: 0,
    ariaLabel: 'Calls of each rank over time',
  });
  private readonly status = element('span', 'status', 'Loading…');
  private readonly view: View;
  private readonly duration: number;
  private tables: Map<string, Float64Array> | undefined;
  private showsArrows = true;
  private queued = false;

  constructor(private readonly data: ReportData) {
    const ranks = Math.min(data.nodes.length, MOST_LANES);
    this.duration = Math.max(data.duration, SHORTEST);
    const laneHeight = Math.max(Math.min(Math.floor(300 / ranks), 40), 13);
    this.view = { from: 0, to: this.duration, firstRank: 0, ranks, laneHeight };
    const used = CATEGORIES.filter((category) => data.byCall.some((total) => total.category === category));
    const key = legend([['computing', 'computing'], ...used.map((category) => [category, category] as const)]);
    const hint = 'Scroll to zoom, drag to pan, point at a call for its details. The keys + − ← → and 0 work too.';
    const bar = element('div', 'bar', key, this.status, ...this.controls());
    this.section = section('timeline', 'Timeline', hint, bar, this.canvas);
    this.listen();
    keepDrawn(this.canvas, () => this.draw());
    explain(this.canvas, (x, y) => this.describe(x, y));
  }

  show(tables: Map<string, Float64Array>): void {
    this.tables = tables;
    this.draw();
  }

  private controls(): HTMLElement[] {
    const arrows = Object.assign(element('input'), { type: 'checkbox', checked: true });
    arrows.onchange = () => ((this.showsArrows = arrows.checked), this.redraw());
    const max = String(this.data.nodes.length - this.view.ranks);
    const first = Object.assign(element('input'), { type: 'range', min: '0', max, value: '0' });
    first.oninput = () => ((this.view.firstRank = first.valueAsNumber), this.redraw());
    return [
      ...(max === '0' ? [] : [element('label', '', 'ranks', first)]),
      element('label', '', arrows, 'arrows'),
      button('−', () => this.zoom(2)),
      button('+', () => this.zoom(0.5)),
      button('All', () => this.zoom(Infinity)),
    ];
  }

  private listen(): void {
    const { canvas } = this;
    const share = (pixels: number): number => pixels / (canvas.clientWidth - GUTTER);
    const onWheel = (event: WheelEvent): void => {
      // With nothing left to zoom out to, the wheel scrolls the page.
      if (event.deltaY > 0 && this.view.from === 0 && this.view.to === this.duration) return;
      event.preventDefault();
      const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
      if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) this.pan(share(event.deltaX * pixels));
      else this.zoom(Math.exp((event.deltaY * pixels) / 400), Math.max(share(event.offsetX - GUTTER), 0));
    };
    canvas.addEventListener('wheel', onWheel, { passive: false });
    let grip = 0;
    canvas.onpointerdown = ({ pointerId, clientX }) => ((grip = clientX), canvas.setPointerCapture(pointerId));
    canvas.onpointermove = ({ pointerId, clientX }) => {
      if (canvas.hasPointerCapture(pointerId)) this.pan(share(grip - clientX));
      grip = clientX;
    };
    const keys = new Map([
      ['+', () => this.zoom(0.5)],
      ['=', () => this.zoom(0.5)],
      ['-', () => this.zoom(2)],
      ['0', () => this.zoom(Infinity)],
      ['ArrowLeft', () => this.pan(-0.2)],
      ['ArrowRight', () => this.pan(0.2)],
    ]);
    canvas.onkeydown = ({ key }) => keys.get(key)?.();
  }

  /** The time at the share `anchor` of the width stays where it is. */
  private zoom(factor: number, anchor = 0.5): void {
    const { from, to } = this.view;
    const span = Math.min(Math.max((to - from) * factor, SHORTEST), this.duration);
    this.moveTo(from + anchor * (to - from - span), span);
  }

  private pan(share: number): void {
    const { from, to } = this.view;
    this.moveTo(from + share * (to - from), to - from);
  }

  private moveTo(from: number, span: number): void {
    this.view.from = Math.max(Math.min(from, this.duration - span), 0);
    this.view.to = this.view.from + span;
    this.redraw();
  }

  private redraw(): void {
    if (!this.queued) requestAnimationFrame(() => ((this.queued = false), this.draw()));
    this.queued = true;
  }

  private draw(): void {
    const { canvas, view, tables } = this;
    const pen = penFor(canvas, AXIS + view.ranks * view.laneHeight);
    if (canvas.clientWidth <= GUTTER) return;
    const painter = new Painter(pen, canvas.clientWidth, view, this.data.kinds);
    painter.frame();
    if (tables === undefined) return;
    for (let rank = view.firstRank; rank < view.firstRank + view.ranks; rank++) painter.lane(rank, this.laneOf(rank));
    const arrows = this.showsArrows ? [painter.arrows(tables.get('arrows') ?? NO_ROWS)] : [];
    this.status.textContent = [`${showTime(view.to - view.from)} from ${showTime(view.from)}`, ...arrows].join(' · ');
  }

  private laneOf(rank: number): Float64Array {
    return this.tables?.get(String(rank)) ?? NO_ROWS;
  }

  private describe(x: number, y: number): string[] | undefined {
    const { from, to, firstRank, laneHeight } = this.view;
    if (x < GUTTER || y < AXIS) return undefined;
    const rank = firstRank + Math.floor((y - AXIS) / laneHeight);
    const pixel = (to - from) / (this.canvas.clientWidth - GUTTER);
    const lane = this.laneOf(rank);
    for (const slack of [0, 2 * pixel]) {
      const time = from + (x - GUTTER) * pixel;
      const at = firstEndingAfter(lane, time - slack);
      if (lane[at + Call.Start] <= time + slack) return describeCall(this.data, rank, lane.subarray(at));
    }
    return undefined;
  }
}
