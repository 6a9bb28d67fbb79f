// The program that `tsmpi bench` runs on each rank.
import type { Mpi } from '../../core/index.js';
import { measureFiles } from './files.js';
import { measureMessages } from './messages.js';
import type { Assignment, Report } from './protocol.js';

export default function measure({ world, node }: Mpi, { messages, scratch, seconds }: Assignment): Report {
  return {
    version: 1,
    ranks: world.size,
    nodes: new Set(world.allgatherValue(node)).size,
    messages: messages ? measureMessages(world, seconds) : undefined,
    files: scratch ? measureFiles(world, scratch, seconds) : undefined,
  };
}
