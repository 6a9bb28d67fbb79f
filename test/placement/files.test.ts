import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { parseHosts, readHostfile } from '../../cli/run/host-list.js';
import { readOrderFile } from '../../plugins/launchers/placement/order-file.js';
import { folderWith } from '../launcher/support.js';

const path = join(folderWith({}), 'typed');
const saved = (content) => (writeFileSync(path, content), path);
const brief = (hosts) => hosts.map(({ user, name, slots }) => `${user ? `${user}@` : ''}${name}:${slots}`).join(' ');

test.each([
  ['plain', (text) => text],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['comments', (text) => `# für alle\n${text.replaceAll('\n', ' # 9\n')}`],
  ['blank lines', (text) => `\n${text.replaceAll('\n', '\n \t\n')}`],
  ['no final newline', (text) => text.trimEnd()],
])('files read the same with %s', (_, save) => {
  const hosts = 'alpha:2\nbeta slots=4 max-slots=8\nann@gamma max_slots = 3\nAlpha\ndelta:2 user=bo\n10.0.0.12\n';
  expect(brief(readHostfile(saved(save(hosts))))).toBe('alpha:3 beta:4 ann@gamma:3 bo@delta:2 10.0.0.12:1');
  expect(readOrderFile(saved(save('7,2,\n3 - 5, 0\n6 1\n')), 8)).toEqual([7, 2, 3, 4, 5, 0, 6, 1]);
});

test.each([
  ...['-oProxyCommand=x', 'a;b', '$(x)', '`x`', 'a b', '-l@a', 'a user=-x', 'a,b', ':2', 'fd00::1'],
  ...['a:0', 'a:', 'a:2x', 'a:65537', 'a:2 slots=2', 'a slots=3 max_slots=2', 'a slot=2', 'me@ok'],
])('the host line %s is refused, with its place', (line) => {
  expect(() => readHostfile(saved(`ok\n\n${line}\n`))).toThrow(`${path}, line 3: `);
});

test('a list of hosts adds up repeats, and must name some', () => {
  expect(brief(parseHosts('a, b:4,a'))).toBe('a:2 b:4');
  expect(() => parseHosts('a,,b')).toThrow('--hosts: "" is no host name');
  expect(() => readHostfile(saved('# none\n'))).toThrow('names no host');
});

test.each([
  ['0,1\n2,x', 'line 2: "x" is no rank'],
  ['0-2\n1', 'line 2: rank 1 is listed twice'],
  ['3-0', 'line 1: the range "3-0" runs backwards'],
  ['0-99999999999999999999', 'outside a job of 4 ranks'],
  ['0,1,3', 'lists 3 of 4 ranks, and the first that it lacks is 2'],
])('the order %j is refused', (text, message) => {
  expect(() => readOrderFile(saved(text), 4)).toThrow(message);
});

test('any order reads back from the form that tsmpi report writes', () => {
  const ranks = [...Array(50).keys()];
  const property = fc.property(fc.shuffledSubarray(ranks, { minLength: 50 }), (order) => {
    expect(readOrderFile(saved(`${order.join(',')}\n`), 50)).toEqual(order);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});
