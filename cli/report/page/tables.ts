import type { StuckCall, Total } from '../data.js';
import { showBytes, showCount, showTime } from '../units.js';
import { button, element, type Content } from './dom.js';

const FIRST_ROWS = 8;

/** The first `textColumns` hold words, and the others numbers. A long table starts folded. */
export function table(headings: readonly string[], rows: readonly Content[][], textColumns: number): HTMLElement {
  const rowOf = (tag: 'th' | 'td', cells: readonly Content[]): HTMLElement =>
    element('tr', '', ...cells.map((cell, index) => element(tag, index < textColumns ? '' : 'number', cell)));
  const bodyRows = (from: number, to?: number): HTMLElement[] => rows.slice(from, to).map((row) => rowOf('td', row));
  const body = element('tbody', '', ...bodyRows(0, FIRST_ROWS));
  const more = button(`Show all ${showCount(rows.length)}`, () => {
    body.append(...bodyRows(FIRST_ROWS));
    more.remove();
  });
  const whole = element('table', '', element('thead', '', rowOf('th', headings)), body);
  return element('div', 'table', whole, rows.length > FIRST_ROWS ? more : '');
}

export function totalsTable(heading: string, totals: readonly Total[]): HTMLElement {
  const rows = totals.map(({ name, detail, category, calls, time, longest, waited, bytes }) => {
    const meter = element('div', 'meter');
    meter.style.width = `${(100 * time) / totals[0].time}%`;
    meter.style.background = `var(--${category})`;
    const label = element('div', '', element('code', '', name), ' ', element('span', 'hint', detail), meter);
    return [label, showTime(time), showTime(waited), showTime(longest), showCount(calls), showBytes(bytes)];
  });
  return table([heading, 'Time', 'Waiting', 'Longest', 'Calls', 'Sent'], rows, 1);
}

export function stuckTable(stuck: readonly StuckCall[]): HTMLElement {
  const rows = stuck.map(({ rank, name, on, peer, tag, source, sourceInferred, time }) =>
    [rank, name, on, peer, tag, sourceInferred ? `${source} (inferred)` : source, showTime(time)].map((cell) =>
      String(cell ?? ''),
    ),
  );
  return table(['Rank', 'Call', 'On', 'Peer', 'Tag', 'Line', 'For'], rows, 6);
}
