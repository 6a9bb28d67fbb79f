import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Results } from '../../bench/driver/results.js';
import { END, PAGE, pageAround, publish, START } from '../../bench/report/publish.js';
import { formatTable } from '../../bench/report/table.js';
import { folderWith, root } from '../launcher/support.js';

const rows = [
  { group: 'a', name: 'fast', title: 'Fast <b> & $&', target: 1 },
  { group: 'a', name: 'slow', title: 'Slow', target: 2 },
  { group: 'b', name: 'scaled', title: 'Scaled', over: { row: 'slow', speedUp: true } },
  { group: 'c', name: 'point', title: 'Point', plottedAt: 64 },
];
const results = new Results();
[1, 6, 4, 1].forEach((seconds, index) => {
  results.add(rows[index], 'tsmpi', [seconds]);
  results.add(rows[index], 'MPICH', [2]);
});
const table = formatTable(rows.slice(0, 3), ['tsmpi', 'MPICH'], results);

test('publishing replaces what lies between the markers, with plots that agree with the table', () => {
  const folder = folderWith({ 'page.md': `Before\n${START}\nstale\n${END}\nAfter\n` });
  const read = (file) => readFileSync(join(folder, file), 'utf8');
  for (const conditions of ['First run.', 'Second run.'])
    publish(join(folder, 'page.md'), rows, results, table, conditions);

  const page = read('page.md');
  expect(page).toMatch(/^Before\n<!--.*\n\nSecond run\.\n[^]*-->\nAfter\n$/);
  expect(page).not.toMatch(/stale|First/);
  expect(page).toContain('| Fast <b> & $& | 1.00 s | 2.00 s | 0.50 | 0.50 | MPICH | 1.0 met |');
  expect(page).toContain('| 3.00 | 3.00 | MPICH | 2.0 **missed** |');
  expect(page).toContain('slow: speed-up 1.50');

  const [ratios, sweep] = [...page.matchAll(/^!\[.*\]\((.*)\)$/gm)].map(([, path]) => read(path));
  expect(ratios).toContain('1 of 2 targets met');
  expect(ratios).not.toMatch(/<b>|Scaled|NaN/);
  expect(sweep.match(/<polyline/g)).toHaveLength(4);
  expect(sweep).not.toContain('NaN');
});

test('the performance page has its markers', () => {
  expect(pageAround(join(root, PAGE))?.after).toContain('## Method');
});
