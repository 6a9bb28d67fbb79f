// The results of `tsmpi bench`, for a terminal.
import { inColumns } from '../common/terminal.js';
import { showBytes } from '../report/units.js';
import type { Report, RuleResult, Timing } from './protocol.js';

const figure = (value: number): string => (value >= 100 ? value.toFixed(0) : value.toPrecision(3));

function time(seconds: number): string {
  return seconds < 1e-3 ? `${figure(seconds * 1e6)} µs` : `${figure(seconds * 1e3)} ms`;
}

function messageLines(timings: readonly Timing[]): string[] {
  // A barrier has no size, and stands in the first column.
  const sizes = [...new Set(timings.map(({ bytes }) => bytes))].filter((bytes) => bytes > 0);
  const rows = [...new Set(timings.map(({ operation }) => operation))].map((operation) => [
    operation,
    ...sizes.map((bytes) => {
      const found = timings.find((timing) => timing.operation === operation && (timing.bytes || sizes[0]) === bytes);
      if (!found) return '';
      return operation === 'bandwidth' ? `${figure(bytes / found.seconds / 1e6)} MB/s` : time(found.seconds);
    }),
  ]);
  return inColumns([['', ...sizes.map(showBytes)], ...rows], (column) => column > 0);
}

function ruleLines(rules: readonly RuleResult[], kind: RuleResult['kind']): string[] {
  const rows = rules
    .filter((result) => result.kind === kind)
    .map(({ rule, ways, seconds, verdict }) => [rule, ways[0], time(seconds[0]), ways[1], time(seconds[1]), verdict]);
  const heading = [kind, 'this', '', 'should be no slower than', '', ''];
  return inColumns([heading, ...rows], (column) => column === 2 || column === 4);
}

export function formatReport({ ranks, nodes, messages, files }: Report): string {
  const parts = [[`Ranks: ${ranks}. Nodes: ${nodes}.`]];
  if (messages) parts.push(messageLines(messages));
  if (files) {
    const { folder, driver, rules } = files;
    parts.push([`MPI-IO in ${folder}, by the driver ${driver}:`]);
    parts.push(ruleLines(rules, 'requirement'), ruleLines(rules, 'expectation'));
  }
  return parts.map((lines) => lines.join('\n')).join('\n\n');
}
