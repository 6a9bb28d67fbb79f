// Writes one run's plots, and its part of the performance page. Paths are relative to the checkout.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Results } from '../driver/results.js';
import type { Row } from '../row.js';
import { ratioPlot } from './ratio-plot.js';
import { sweepPlot } from './sweep-plot.js';

export const PAGE = 'docs/performance.md';
export const START = '<!-- figures: npm run bench -- --publish writes this part -->';
export const END = '<!-- end of figures -->';

const PLOTS = [
  { file: 'ratios.svg', shows: "Each row's ratio against its target", draw: ratioPlot },
  { file: 'ping-pong.svg', shows: 'Ping-pong time and bandwidth against message size', draw: sweepPlot },
];

/** Writes those plots for which the run has figures, and returns their paths. */
export function writePlots(folder: string, rows: readonly Row[], results: Results): string[] {
  mkdirSync(folder, { recursive: true });
  return PLOTS.flatMap(({ file, draw }) => {
    const svg = draw(rows, results);
    if (svg === undefined) return [];
    writeFileSync(`${folder}/${file}`, svg);
    return [`${folder}/${file}`];
  });
}

/** The page before and after its figures, if it has both markers. */
export function pageAround(path: string): { before: string; after: string } | undefined {
  const page = readFileSync(path, 'utf8');
  const [start, end] = [page.indexOf(START), page.indexOf(END)];
  return start >= 0 && end > start ? { before: page.slice(0, start), after: page.slice(end + END.length) } : undefined;
}

export function publish(path: string, rows: readonly Row[], results: Results, table: string, conditions: string): void {
  const around = pageAround(path);
  if (!around) throw new Error(`${path} has no markers around its figures`);
  writePlots(`${dirname(path)}/plots`, rows, results);
  const images = PLOTS.map(({ file, shows }) => `![${shows}](plots/${file})`);
  // Without its padding, a new figure changes only its own line.
  const unpadded = table.replace(/ +/g, ' ').replace(/-{4,}/g, '---');
  writeFileSync(path, around.before + [START, conditions, ...images, unpadded, END].join('\n\n') + around.after);
}
