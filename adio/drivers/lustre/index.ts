import { constants } from 'node:fs';
import { definePlugin, setting } from '../../../core/index.js';
import type { Driver, DriverFile, FileContext, Plugin, Settings } from '../../../core/index.js';
import { directIo } from '../direct.js';
import { stripedDomains, type Alignment } from './domains.js';
import { createStriped, hintedStriping, readLayout } from './layout.js';
import { MOST_STRIPES } from './records.js';

/**
 * The settings of {@link lustre}.
 * @group Stacks
 */
export interface LustreOptions {
  /**
   * File domains are equal shares (0), shares that end on stripe edges (1), or stripes dealt out in turn (2).
   * @default 2
   */
  readonly alignment?: 0 | 1 | 2;
}

const ALIGNMENT = {
  help: 'File domains: 0 equal shares, 1 shares of whole stripes, 2 stripes in turn.',
  min: 0,
  max: 2,
};

function declareHints(alignment: number): Settings {
  const { bytes, choice, integer } = setting;
  return {
    striping_unit: bytes({ help: 'The size of a stripe.', default: 0, min: 0, max: 2 ** 32 - 2 ** 16 }),
    striping_factor: integer({ help: 'How many targets; -1 for all.', default: 0, min: -1, max: MOST_STRIPES }),
    start_iodevice: integer({ help: 'The first target; -1 for any.', default: -1, min: -1, max: 0xfffe }),
    romio_lustre_co_ratio: integer({ help: 'The most aggregators for a target.', default: 1, min: 1, max: 2 ** 31 }),
    romio_lustre_coll_threshold: bytes({
      help: 'Ranks write alone if their mean run is longer; 0 for never.',
      default: 0,
      min: 0,
      max: Number.MAX_SAFE_INTEGER,
    }),
    romio_lustre_ds_in_coll: choice(['enable', 'disable'], { help: 'Whether holes are rewritten.', default: 'enable' }),
    tsmpi_lustre_alignment: integer({ ...ALIGNMENT, default: alignment }),
  };
}

function open(context: FileContext, generic: (flags: number) => number): number {
  const { comm, flags, together } = context;
  const wanted = hintedStriping(context);
  const asked = wanted.stripeSize > 0 || wanted.stripeCount !== 0 || wanted.firstTarget >= 0;
  if (!asked || !(flags & constants.O_CREAT)) return generic(flags);
  together(() => comm.rank === 0 && createStriped(context, wanted));
  return generic(flags & ~constants.O_EXCL);
}

function adapt(generic: DriverFile, context: FileContext, descriptor: number): Partial<DriverFile> {
  const { comm, nodes, hints } = context;
  const layout = comm.bcastValue(comm.rank === 0 ? readLayout(context, descriptor) : undefined)!;
  // The last component holds most of a large file.
  const { stripeSize, stripeCount, firstTarget } = layout.at(-1)!;
  Object.assign(hints, { striping_unit: stripeSize, striping_factor: stripeCount, start_iodevice: firstTarget });
  const threshold = (hints.romio_lustre_coll_threshold as number) || Infinity;
  return {
    ...directIo(generic, context),
    aggregates(access) {
      // One node is one client, with nobody to compete for its locks.
      if (access.operation === 'read' || nodes.length === 1) return generic.aggregates(access);
      return access.bytes / access.runs <= threshold;
    },
    domains: (access) =>
      stripedDomains(access, layout, hints.tsmpi_lustre_alignment as Alignment, hints.romio_lustre_co_ratio as number),
    rewritesHoles: generic.rewritesHoles && hints.romio_lustre_ds_in_coll === 'enable',
    boundary: stripeSize,
  };
}

/**
 * The driver for Lustre. It sets and reads a file's striping, and gives each storage target its own aggregator.
 * @group Stacks
 */
export function lustre(options: LustreOptions = {}): Plugin {
  return definePlugin({
    kind: 'driver',
    name: 'lustre',
    description: 'Lustre, with file domains that follow the stripes',
    options,
    settings: { alignment: setting.integer({ ...ALIGNMENT, default: 2, aliases: ['MPICH_MPIIO_CB_ALIGN'] }) },
    create: ({ alignment }): Driver => ({ fileSystemTypes: [0x0bd00bd0], hints: declareHints(alignment), open, adapt }),
  });
}
