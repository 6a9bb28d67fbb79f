import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, start } from '../launcher/support.js';

/** Parses a trace as any viewer would, and gives each event its rank. */
export function loadTrace(folder, name = 't.json') {
  const events = JSON.parse(readFileSync(join(folder, name), 'utf8')).traceEvents;
  for (const event of events) event.rank = event.tid - 1;
  const calls = events.filter(({ ph }) => ph === 'X');
  const callAround = ({ rank, ts }) =>
    calls.find((call) => call.rank === rank && call.ts < ts && ts < call.ts + call.dur);
  const ends = new Map(events.filter(({ ph }) => ph === 'f').map((end) => [end.id, end]));
  const messages = events
    .filter(({ ph }) => ph === 's')
    .map((from) => ({ ...from.args, name: from.name, from, end: ends.get(from.id) }));
  return {
    header: events[0].args,
    events,
    calls,
    messages,
    callAround,
    call: (rank, name) => calls.find((call) => call.rank === rank && call.name === name),
    stuck: calls.filter(({ args }) => args.unfinished).sort((a, b) => a.rank - b.rank),
  };
}

/** What a viewer needs: calls that do not overlap, and arrows that run forwards from one call to another. */
export function expectWellFormed({ calls, messages, callAround }) {
  const ends = new Map();
  for (const { rank, ts, dur } of calls) {
    expect(ts).toBeGreaterThan(ends.get(rank) ?? 0);
    ends.set(rank, ts + dur);
  }
  const isSound = ({ from, end, to }) => end?.rank === to && end.ts > from.ts && callAround(from) && callAround(end);
  expect(messages.filter((message) => !isSound(message))).toEqual([]);
}

export const report = (folder, ...args) => start(process.execPath, [cli, 'report', ...args], { cwd: folder }).ended;

export function dataOf(folder, name = 't.html') {
  return JSON.parse(/id="data">(.*?)<\/script>/s.exec(readFileSync(join(folder, name), 'utf8'))[1]);
}

export const callEvent = (rank, ts, dur, name, args = {}) => ({
  ph: 'X',
  tid: rank + 1,
  ts,
  dur,
  cat: 'wait',
  name,
  args,
});

let flows = 0;
export function messageEvents(from, to, bytes, ts = 1) {
  const flow = { cat: 'message', name: 'message', id: ++flows };
  return [
    { ph: 's', tid: from + 1, ts, ...flow, args: { to, tag: 0, bytes } },
    { ph: 'f', tid: to + 1, ts: ts + 1, ...flow },
  ];
}

export function traceText(ranks, events, header = {}) {
  const args = { version: 1, program: 'p.ts', started: '2026-01-01', nodes: Array(ranks).fill(0), ...header };
  const lines = [{ ph: 'M', name: 'tsmpi', args }, ...events].map((event) => JSON.stringify(event));
  return `{"traceEvents":[\n${lines.join(',\n')}\n]}\n`;
}

export const writeTrace = (folder, ...rest) => writeFileSync(join(folder, 't.json'), traceText(...rest));

export const HOSTILE = '</script><img src=x onerror="document.title=1"><!--<script>"}]\\$&';
