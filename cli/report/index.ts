// `tsmpi report`: turns a trace into a page, and suggests a rank order.
import { writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { MpiError } from '../../core/errors.js';
import { assembleAsync } from '../../plugins/tools/trace/assemble.js';
import { hasParts } from '../../plugins/tools/trace/parts.js';
import { refuse } from '../job/plan.js';
import type { ReportFlags } from './flags.js';
import { pageOf } from './html.js';
import { suggestOrder } from './rank-order.js';
import { readEvents } from './read-events.js';
import { Summary } from './summary.js';
import { showGain } from './units.js';

async function write(path: string, text: string | Iterable<string>): Promise<void> {
  try {
    await writeFile(path, text);
  } catch (cause) {
    throw new MpiError('MPI_ERR_IO', `Cannot write ${path}: ${(cause as Error).message}.`, 'Choose another path.');
  }
  console.log(`Wrote ${path}`);
}

/** The ranks on the fullest node, if the job had several. */
function tracedRanksPerNode(nodes: readonly number[]): number | undefined {
  const counts = new Map<number, number>();
  for (const node of nodes) counts.set(node, (counts.get(node) ?? 0) + 1);
  return counts.size > 1 ? Math.max(...counts.values()) : undefined;
}

export async function report(file: string, flags: ReportFlags): Promise<void> {
  const { output = `${file.replace(/\.json$/, '')}.html` } = flags;
  const orderFile = flags.rankOrder ?? (flags.ranksPerNode === undefined ? undefined : 'MPICH_RANK_ORDER');
  if (flags.ranksPerNode === 0) refuse('A node cannot hold 0 ranks.', 'Give --ranks-per-node 1 or more.');
  if ([output, orderFile].some((path) => path !== undefined && resolve(path) === resolve(file))) {
    refuse(`The output would overwrite the trace ${file}.`, 'Choose another path.');
  }
  // A job that was killed with its launcher has merged nothing, and a rank that failed may have merged too little.
  if (hasParts(file)) await assembleAsync(file);

  const { reader, cut } = await readEvents(file, (header) => new Summary(header));
  const data = reader.result(cut);
  const ranksPerNode = flags.ranksPerNode ?? tracedRanksPerNode(data.nodes);
  if (ranksPerNode !== undefined) {
    data.rankOrder = suggestOrder(Object.values(data.traffic).flat(), data.nodes.length, ranksPerNode);
  } else if (orderFile !== undefined) refuse('The job ran on one node.', 'Give --ranks-per-node too.');

  for (const warning of data.warnings) console.error(`tsmpi: ${warning}`);
  await write(output, pageOf(data, reader.timeline));
  if (data.rankOrder === undefined) return;
  console.log(showGain(data.rankOrder));
  if (orderFile !== undefined) await write(orderFile, `${data.rankOrder.order.join(',')}\n`);
}
