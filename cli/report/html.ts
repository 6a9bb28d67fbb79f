// Writes the page. All that comes from the trace travels as JSON or base64, and the script shows it as text.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { distFile } from '../dist.js';
import type { ReportData } from './data.js';
import type { Rows, Timeline } from './timeline.js';

/** The page unpacks this many values at a time, and lets the browser draw in between. */
const BLOCK_VALUES = 2 ** 17;

function* blocksOf(table: string, { values, length }: Rows): Generator<string> {
  for (let at = 0; at < length; at += BLOCK_VALUES) {
    const packed = deflateSync(values.subarray(at, Math.min(at + BLOCK_VALUES, length)), { level: 1 });
    const place = `data-table="${table}" data-length="${length}" data-at="${at}"`;
    yield `<script type="text/plain" ${place}>${packed.toString('base64')}</script>\n`;
  }
}

export function* pageOf(data: ReportData, timeline: Timeline): Generator<string> {
  const script = readFileSync(distFile('report-page.js'), 'utf8');
  const hash = createHash('sha256').update(script).digest('base64');
  yield `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'">
<title>tsmpi report</title>
<style>${readFileSync(distFile('report-page.css'), 'utf8')}</style>
<body>
<noscript>This report needs JavaScript.</noscript>
<script type="application/json" id="data">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
`;
  for (const [rank, lane] of timeline.lanes.entries()) yield* blocksOf(String(rank), lane);
  yield* blocksOf('arrows', timeline.arrows);
  yield `<script>${script}</script>\n</html>\n`;
}
