// A hint that is neither the standard's nor in force does nothing, and is probably misspelt.
import { MpiError } from '../../../../core/index.js';
import type { Finding, FindingPlace } from '../../common/finding.js';
import { warning } from './verdict.js';

const RESERVED =
  `access_style collective_buffering cb_block_size cb_buffer_size cb_nodes chunked chunked_item chunked_size
  filename file_perm io_node_list nb_proc num_io_nodes striping_factor striping_unit`.split(/\s+/);

export function unknownHints(given: object | undefined, inForce: object, at: FindingPlace): Finding | undefined {
  const known = [...RESERVED, ...Object.keys(inForce)];
  const unknown = Object.keys(given ?? {}).find((key) => !known.includes(key));
  if (unknown === undefined) return undefined;
  const problem = `Rank ${at.rank} gives the hint ${MpiError.show(unknown)}, which is not the standard's and has no effect here.`;
  return warning('file-hint', [at], problem, MpiError.suggest(unknown, known));
}
