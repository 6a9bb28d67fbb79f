// Draws a stretch of the timeline. Calls narrower than a pixel or two are summed for each column of pixels.
import { CATEGORIES } from '../../../plugins/tools/trace/format.js';
import { Arrow, Call, type CallKind } from '../data.js';
import { showCount } from '../units.js';
import { colour } from './dom.js';

export const GUTTER = 64;
export const AXIS = 22;
const MOST_ARROWS = 1500;
const NARROW = 2;

/** What is on the screen. */
export interface View {
  from: number;
  to: number;
  firstRank: number;
  ranks: number;
  laneHeight: number;
}

/** The start of the first row that ends at `time` or later. */
export function firstEndingAfter(lane: Float64Array, time: number): number {
  let [low, high] = [0, lane.length / Call.Columns];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (lane[middle * Call.Columns + Call.End] < time) low = middle + 1;
    else high = middle;
  }
  return low * Call.Columns;
}

export class Painter {
  private readonly scale: number;
  private readonly colours = CATEGORIES.map(colour);
  private readonly categories: number[];

  constructor(
    private readonly pen: CanvasRenderingContext2D,
    private readonly width: number,
    private readonly view: View,
    private readonly kinds: readonly CallKind[],
  ) {
    this.scale = (width - GUTTER) / (view.to - view.from);
    this.categories = kinds.map(({ category }) => CATEGORIES.indexOf(category));
  }

  /** Draws the axis and the names of the ranks, and then keeps the pen off the names. */
  frame(): void {
    const { pen, view } = this;
    const rough = 110 / this.scale;
    const decade = 10 ** Math.floor(Math.log10(rough));
    const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough)!;
    const [unit, name] = view.to >= 1e6 ? [1e6, 's'] : view.to >= 1e3 ? [1e3, 'ms'] : [1, 'µs'];
    const digits = Math.max(-Math.floor(Math.log10(step / unit) + 1e-9), 0);
    pen.fillStyle = colour('muted');
    for (let tick = Math.ceil(view.from / step); this.x(tick * step) < this.width - 50; tick++) {
      pen.fillRect(Math.round(this.x(tick * step)), 4, 1, AXIS - 6);
      pen.fillText(`${((tick * step) / unit).toFixed(digits)} ${name}`, this.x(tick * step) + 5, 10);
    }
    for (let rank = view.firstRank; rank < view.firstRank + view.ranks; rank++) {
      pen.fillText(`rank ${rank}`, 0, this.middle(rank));
    }
    pen.rect(GUTTER, 0, this.width, AXIS + view.ranks * view.laneHeight);
    pen.clip();
  }

  lane(rank: number, lane: Float64Array): void {
    const { pen, view, width, categories } = this;
    const height = Math.round(view.laneHeight * 0.74);
    const top = Math.round(this.middle(rank) - height / 2);
    pen.fillStyle = colour('computing');
    pen.fillRect(GUTTER, top, width, height);
    const cover = new Float32Array((width + 1) * CATEGORIES.length);
    for (let at = firstEndingAfter(lane, view.from); lane[at + Call.Start] <= view.to; at += Call.Columns) {
      const left = Math.max(this.x(lane[at + Call.Start]), GUTTER);
      const span = Math.min(this.x(lane[at + Call.End]), width) - left;
      const kind = lane[at + Call.Kind];
      if (span >= NARROW || this.kinds[kind].unfinished) this.box(lane, at, left, top, Math.max(span, NARROW), height);
      else cover[Math.floor(left) * CATEGORIES.length + categories[kind]] += lane[at + Call.Busy] * this.scale + 1e-9;
    }
    this.columns(cover, top, height);
  }

  /** Draws the messages on the screen, unless they would hide the calls, and says what it did. */
  arrows(arrows: Float64Array): string {
    const { pen, view } = this;
    const shown: number[] = [];
    let count = 0;
    const isShown = (rank: number): boolean => rank >= view.firstRank && rank < view.firstRank + view.ranks;
    for (let at = 0; at < arrows.length; at += Arrow.Columns) {
      if (arrows[at + Arrow.Matched] < view.from || arrows[at + Arrow.Sent] > view.to) continue;
      if ((isShown(arrows[at + Arrow.From]) || isShown(arrows[at + Arrow.To])) && ++count <= MOST_ARROWS)
        shown.push(at);
    }
    if (count > MOST_ARROWS) return `${showCount(count)} messages here; zoom in for their arrows`;
    pen.strokeStyle = pen.fillStyle = colour('text');
    pen.globalAlpha = Math.max(0.7 - count / 600, 0.2);
    for (const at of shown) {
      const [x0, y0] = [this.x(arrows[at + Arrow.Sent]), this.middle(arrows[at + Arrow.From])];
      const [x1, y1] = [this.x(arrows[at + Arrow.Matched]), this.middle(arrows[at + Arrow.To])];
      const angle = Math.atan2(y1 - y0, x1 - x0);
      pen.beginPath();
      pen.moveTo(x0, y0);
      pen.lineTo(x1, y1);
      pen.stroke();
      pen.beginPath();
      pen.moveTo(x1, y1);
      for (const turn of [-0.4, 0.4]) pen.lineTo(x1 - 7 * Math.cos(angle + turn), y1 - 7 * Math.sin(angle + turn));
      pen.fill();
    }
    return `${showCount(count)} message${count === 1 ? '' : 's'} here`;
  }

  private box(lane: Float64Array, at: number, left: number, top: number, span: number, height: number): void {
    const { pen } = this;
    const { name, unfinished, error } = this.kinds[lane[at + Call.Kind]];
    pen.fillStyle = unfinished || error ? colour('failed') : this.colours[this.categories[lane[at + Call.Kind]]];
    pen.fillRect(left, top, span > 6 ? span - 0.5 : span, height);
    if (span < 24 || height < 11 || pen.measureText(name).width > span - 8) return;
    pen.fillStyle = '#fff';
    pen.fillText(name, left + 4, top + height / 2 + 1);
  }

  /** A column has the colour of its main category, the stronger the more of its time is in calls. */
  private columns(cover: Float32Array, top: number, height: number): void {
    const { pen } = this;
    for (let x = GUTTER; x < this.width; x++) {
      const first = x * CATEGORIES.length;
      let [main, sum] = [first, 0];
      for (let at = first; at < first + CATEGORIES.length; at++) {
        sum += cover[at];
        if (cover[at] > cover[main]) main = at;
      }
      if (sum === 0) continue;
      pen.globalAlpha = Math.min(0.3 + 0.7 * sum, 1);
      pen.fillStyle = this.colours[main - first];
      pen.fillRect(x, top, 1, height);
    }
    pen.globalAlpha = 1;
  }

  private x(time: number): number {
    return GUTTER + (time - this.view.from) * this.scale;
  }

  private middle(rank: number): number {
    return AXIS + (rank - this.view.firstRank + 0.5) * this.view.laneHeight;
  }
}
