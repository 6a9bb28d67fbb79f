// GPFS hands out write tokens by the block. Two nodes that write to one block pass its token, and the block, to and fro.
import { definePlugin, setting } from '../../../core/index.js';
import type { CollectiveAccess, Driver, DriverFile, FileContext, FileDomain, Plugin } from '../../../core/index.js';
import { directIo } from '../direct.js';

const GPFS = 0x47504653;
const MiB = 2 ** 20;

/** Consecutive shares of whole blocks, which differ by one block at most. Only the outer ends are trimmed. */
function blockDomains({ start, end, aggregators }: CollectiveAccess, blockSize: number): FileDomain[] {
  const first = Math.floor(start / blockSize);
  const blocks = Math.floor((end - 1) / blockSize) + 1 - first;
  const [each, spare] = [Math.floor(blocks / aggregators.length), blocks % aggregators.length];
  const edge = (i: number): number =>
    Math.max(start, Math.min(end, (first + i * each + Math.min(i, spare)) * blockSize));
  return aggregators.map((aggregator, i) => ({ aggregator, start: edge(i), end: edge(i + 1) }));
}

function examine({ path, hints, system }: FileContext, descriptor: number): { mounted: boolean; blockSize: number } {
  const mounted = system.fileSystemType(path) === GPFS;
  const hinted = mounted ? 0 : (hints.striping_unit as number);
  return { mounted, blockSize: hinted || system.stat(descriptor).blockSize || MiB };
}

function adapt(generic: DriverFile, context: FileContext, descriptor: number): Partial<DriverFile> {
  const { comm, hints, together } = context;
  const found = together(() => (comm.rank === 0 ? examine(context, descriptor) : undefined));
  const { mounted, blockSize } = comm.bcastValue(found)!;
  hints.striping_unit = blockSize;
  return {
    ...directIo(generic, context),
    domains: (access) => blockDomains(access, blockSize),
    sync() {
      // On GPFS itself, one fsync flushes the file on every node.
      if (comm.rank === 0 || !mounted) generic.sync();
    },
  };
}

/**
 * The driver for GPFS (IBM Storage Scale). No two aggregators write to one block.
 * @group Stacks
 */
export function gpfs(): Plugin {
  return definePlugin({
    kind: 'driver',
    name: 'gpfs',
    description: 'GPFS, with file domains of whole blocks',
    create: (): Driver => ({
      fileSystemTypes: [GPFS],
      hints: { striping_unit: setting.bytes({ help: 'The size of a block.', default: 0, min: 0, max: 2 ** 40 }) },
      defaultHints: () => ({ romio_cb_read: 'enable', romio_cb_write: 'enable', ind_wr_buffer_size: 4 * MiB }),
      adapt,
    }),
  });
}
