// What the plots share. Each paints its own background, since a page's theme may differ from the system's.

type Attributes = Record<string, string | number>;

const STYLE = `
svg { --paper: #fff; --ink: #1f2328; --grid: #d8dee4; --blue: #0b62c4; --orange: #c2410c; --green: #1a7f5a }
@media (prefers-color-scheme: dark) {
  svg { --paper: #0d1117; --ink: #e6edf3; --grid: #30363d; --blue: #58a6ff; --orange: #ff9452; --green: #4cc99a }
}
text { font: 12px system-ui, sans-serif; fill: var(--ink, #000); dominant-baseline: central }
.heading { font-size: 14px; font-weight: 600 }
.paper { fill: var(--paper, #fff) }
.grid { stroke: var(--grid, #ddd) }
.ink { color: var(--ink, #000) }
.blue { color: var(--blue, #0b62c4) }
.orange { color: var(--orange, #c2410c) }
.green { color: var(--green, #1a7f5a) }
`;

export const WIDTH = 860;

const escape = (plain: string): string => plain.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

const rounded = (value: number): number => Number(value.toFixed(1));

function element(name: string, attributes: Attributes, content = ''): string {
  const list = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? rounded(value) : escape(value)}"`,
  );
  return `<${name}${list.join('')}${content ? `>${content}</${name}>` : '/>'}`;
}

export function text(x: number, y: number, words: string, anchor: 'start' | 'middle' | 'end' = 'start'): string {
  return element('text', { x, y, 'text-anchor': anchor }, escape(words));
}

const heading = (x: number, y: number, words: string): string =>
  element('text', { x, y, class: 'heading' }, escape(words));

export const gridLine = (x1: number, y1: number, x2: number, y2: number): string =>
  element('line', { x1, y1, x2, y2, class: 'grid' });

/** Colours are for those who can tell them apart, and shapes for the rest. */
export interface Look {
  colour: 'ink' | 'blue' | 'orange' | 'green';
  shape: keyof typeof SHAPES;
}

const SHAPES = {
  circle: 'm-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0',
  diamond: 'm-5 0l5-5l5 5l-5 5z',
  square: 'm-3.5-3.5h7v7h-7z',
  bar: 'm-1-7h2v14h-2z',
};

export const marker = (x: number, y: number, { colour, shape }: Look): string =>
  element('path', { d: `M${rounded(x)} ${rounded(y)}${SHAPES[shape]}`, class: colour, fill: 'currentColor' });

export function curve(points: readonly (readonly [x: number, y: number])[], { colour }: Look): string {
  const list = points.map((point) => point.map(rounded).join(',')).join(' ');
  return element('polyline', {
    points: list,
    class: colour,
    fill: 'none',
    stroke: 'currentColor',
    'stroke-width': 1.5,
  });
}

/** A line of markers and their meanings, which ends at the plot's right edge. */
export function legend(y: number, entries: readonly (readonly [meaning: string, look: Look])[]): string[] {
  return entries.flatMap(([meaning, look], index) => {
    const x = WIDTH - 90 * (entries.length - index);
    return [marker(x, y, look), text(x + 10, y, meaning)];
  });
}

export interface Axis {
  ticks: number[];
  at(value: number): number;
}

/** Runs from pixel `start` to `end`, between the powers of `base` that enclose the values. */
export function logAxis(values: readonly number[], base: number, start: number, end: number): Axis {
  const power = (value: number): number => Math.log2(value) / Math.log2(base);
  const lowest = Math.floor(power(Math.min(...values)));
  const steps = Math.max(1, Math.ceil(power(Math.max(...values))) - lowest);
  return {
    ticks: Array.from({ length: steps + 1 }, (_, step) => base ** (lowest + step)),
    at: (value) => start + ((power(value) - lowest) / steps) * (end - start),
  };
}

/** Runs from pixel `start` to `end`, and from 0 to a round number above the values. */
export function linearAxis(values: readonly number[], start: number, end: number): Axis {
  const highest = Math.max(...values);
  const unit = 10 ** Math.floor(Math.log10(highest));
  const step = [0.2, 0.5, 1, 2].map((factor) => factor * unit).find((candidate) => highest / candidate <= 6)!;
  const steps = Math.ceil(highest / step);
  return {
    ticks: Array.from({ length: steps + 1 }, (_, index) => index * step),
    at: (value) => start + (value / (steps * step)) * (end - start),
  };
}

export function picture(title: string, height: number, parts: readonly string[]): string {
  const size = { width: WIDTH, height };
  const content = [
    element('title', {}, escape(title)),
    element('style', {}, STYLE),
    element('rect', { ...size, rx: 6, class: 'paper' }),
    heading(16, 22, title),
    ...parts,
  ];
  const attributes = { xmlns: 'http://www.w3.org/2000/svg', ...size, viewBox: `0 0 ${WIDTH} ${height}`, role: 'img' };
  return `${element('svg', attributes, `\n${content.join('\n')}\n`)}\n`;
}
