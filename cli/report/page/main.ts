// The script of the report's page.
import { TRAFFIC_KINDS, type Cell, type RankOrder, type ReportData } from '../data.js';
import { showBytes, showCount, showGain, showShare, showTime } from '../units.js';
import { element, section } from './dom.js';
import { fileMap } from './files.js';
import { matrix } from './matrix.js';
import { stuckTable, totalsTable } from './tables.js';
import { Timeline } from './timeline.js';
import { unpackTables } from './unpack.js';

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
const column = (cells: readonly Cell[], index: number): number => sum(cells.map((cell) => cell[index]));

function overview(data: ReportData): HTMLElement {
  const traffic = Object.values(data.traffic).flat();
  const available = data.duration * data.nodes.length;
  const nodes = new Set(data.nodes).size;
  const figures = [
    [showCount(data.nodes.length), `ranks on ${nodes} node${nodes > 1 ? 's' : ''}`],
    [showTime(data.duration), 'traced'],
    [showShare(sum(data.busy), available), 'in MPI calls'],
    [showShare(column(data.waits, 2), available), 'waiting for a rank'],
    [showCount(column(traffic, 3)), 'transfers'],
    [showBytes(column(traffic, 2)), 'between ranks'],
  ].map(([figure, label]) => element('div', 'figure', element('b', '', figure), element('span', 'hint', label)));
  const started = `tsmpi report · ${new Date(data.started).toLocaleString()}`;
  const title = element('div', 'title', element('h1', '', String(data.program)), element('p', 'hint', started));
  return Object.assign(element('header', '', title, ...figures), { id: 'overview' });
}

function failure({ failure, stuck }: ReportData): HTMLElement[] {
  if (failure === undefined && stuck.length === 0) return [];
  const hint =
    stuck.length > 0 ? 'These calls never returned. Other ranks were not in a call.' : 'No rank was in a call.';
  const parts = [failure ? element('pre', '', String(failure)) : '', stuck.length > 0 ? stuckTable(stuck) : ''];
  return [section('failure', failure ? 'The job failed' : 'The job did not finish', hint, ...parts)];
}

function traffic(data: ReportData): HTMLElement {
  const kinds = TRAFFIC_KINDS.filter((kind) => data.traffic[kind].length > 0);
  const choice = element('select', '', ...['all', ...kinds].map((kind) => element('option', '', kind)));
  const holder = element('div');
  const draw = (): void => {
    const cells = kinds.flatMap((kind) => (choice.value === 'all' || choice.value === kind ? data.traffic[kind] : []));
    const headings: [string, string, string, string] = ['From', 'To', 'Bytes', 'Transfers'];
    holder.replaceChildren(matrix(cells, data.nodes.length, { colour: 'point-to-point', headings, show: showBytes }));
  };
  Object.assign(choice, { onchange: draw, hidden: kinds.length < 2, ariaLabel: 'Kind of traffic' });
  draw();
  const made = section('traffic', 'Traffic', 'Collectives in shared memory send no messages.', holder);
  made.firstElementChild!.append(choice);
  return made;
}

function waits(data: ReportData): HTMLElement {
  const map = matrix(data.waits, data.nodes.length, {
    colour: 'wait',
    headings: ['Rank', 'Waited for', 'Time', 'Calls'],
    show: showTime,
  });
  return section('waits', 'Who waited for whom', 'A column in strong colour is a rank that holds the others up.', map);
}

function files(data: ReportData): HTMLElement[] {
  const hint = 'What reached the file system, by offset. A pale stretch was touched in part.';
  return data.files.length === 0 ? [] : [section('files', 'File access', hint, ...data.files.map(fileMap))];
}

function rankOrder(suggestion: RankOrder | undefined): HTMLElement {
  if (suggestion === undefined) {
    return section('order', 'Rank order', 'Give "tsmpi report" --ranks-per-node for a suggestion.');
  }
  const hint = 'The list of an MPICH_RANK_ORDER file: ranks in the order in which they fill the nodes.';
  const list = element('pre', '', suggestion.order.join(','));
  return section('order', 'Rank order', hint, element('p', '', showGain(suggestion)), list);
}

const data = JSON.parse(document.getElementById('data')!.textContent!) as ReportData;
const timeline = new Timeline(data);
document.title = `${data.program} · tsmpi report`;
document.body.append(
  element(
    'main',
    '',
    overview(data),
    ...data.warnings.map((warning) => element('p', 'warning', String(warning))),
    ...failure(data),
    timeline.section,
    traffic(data),
    waits(data),
    section('calls', 'Time by call', 'Summed over all ranks.', totalsTable('Call', data.byCall)),
    section('sources', 'Time by source line', 'Summed over all ranks.', totalsTable('Line', data.bySource)),
    ...files(data),
    rankOrder(data.rankOrder),
  ),
);
void unpackTables().then((tables) => timeline.show(tables));
