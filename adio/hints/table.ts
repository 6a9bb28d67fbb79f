// The hints that MPI-IO acts on, with ROMIO's names where it has them.
import { setting, type Setting, type SettingValues } from '../../core/index.js';
import { parseConfigList } from './aggregators.js';
import type { HintValue } from './offer.js';

const KiB = 1024;
const MiB = 2 ** 20;
const LARGEST = Number.MAX_SAFE_INTEGER;

const buffer = (help: string, bytes: number): Setting<number> =>
  setting.bytes({ help, default: bytes, min: 1, max: 2 ** 30 });
const size = (help: string): Setting<number> => setting.bytes({ help, default: 0, min: 0, max: LARGEST });
const flag = (help: string): Setting<boolean> => setting.boolean({ help, default: false });
const toggle = (help: string): Setting<'automatic' | 'enable' | 'disable'> =>
  setting.choice(['automatic', 'enable', 'disable'], { help, default: 'automatic' });
const density = (help: string): Setting<number> => ({
  ...setting.integer({ help, default: 0, min: 0, max: 1 }),
  expects: 'a fraction from 0 to 1',
  parse: (value) => (/^(0?\.\d+|0|1(\.0*)?)(e-\d+)?$/.test(String(value).trim()) ? Number(value) : undefined),
});

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the type of Hints is inferred from it
function declareHints() {
  return {
    cb_buffer_size: buffer('The most that an aggregator serves in one round.', 16 * MiB),
    cb_nodes: setting.integer({
      help: 'The most ranks that aggregate; 0 sets no limit.',
      default: 0,
      min: 0,
      max: LARGEST,
    }),
    cb_config_list: {
      ...setting.text({ help: 'How many ranks of each host may aggregate.', default: '*:1' }),
      expects: 'a list of host:count, in which either may be *, such as *:2 or io1:4,*:0',
      parse: (value: unknown) => parseConfigList(String(value)) && String(value).trim(),
    },
    romio_cb_read: toggle('Whether collective reads go through aggregators.'),
    romio_cb_write: toggle('Whether collective writes go through aggregators.'),
    romio_min_fdomain_size: size('The least that an aggregator is given.'),
    tsmpi_cb_kernel: setting.text({ help: 'The exchange kernel of two-phase I/O.', default: 'automatic' }),
    ind_rd_buffer_size: buffer('The sieving buffer for reads.', 4 * MiB),
    ind_wr_buffer_size: buffer('The sieving buffer for writes.', 512 * KiB),
    romio_ds_read: toggle('Whether reads bridge holes.'),
    romio_ds_write: toggle('Whether writes bridge holes, by reading them and writing them back.'),
    read_density: density('The part of its span that a read touches; 0 if unknown.'),
    write_density: density('The part of its span that a write touches; 0 if unknown.'),
    use_only_contig_io: flag('Make one call for each run: no sieving and no aggregators.'),
    striping_unit: size('The size of a stripe, to which file domains are aligned; 0 if unknown.'),
    direct_read: flag('Read past the page cache.'),
    direct_write: flag('Write past the page cache.'),
  };
}

type Table = ReturnType<typeof declareHints>;

/** The values in force. A driver may add its own. */
export type Hints = { -readonly [K in keyof Table]: SettingValues<Table>[K] } & Record<string, HintValue>;

/** Hints that count only when a file is opened. */
export const FIXED_AT_OPEN: readonly string[] = ['cb_nodes', 'cb_config_list', 'direct_read', 'direct_write'];

const aggregation = (toggle: string): Record<string, string> => ({ romio_cb_read: toggle, romio_cb_write: toggle });

/** Switches that stand for other hints. Where both are given, those others count. */
export const SHORTHANDS = new Map<string, (on: boolean) => Record<string, HintValue>>([
  ['collective_buffering', (on) => aggregation(on ? 'enable' : 'disable')],
  ['romio_no_indep_rw', (on) => (on ? aggregation('enable') : {})],
  ['direct_io', (on) => ({ direct_read: on, direct_write: on })],
]);

let table: Table | undefined;

/** Made on first use, so that a program with no files pays nothing. */
export function hintTable(): Readonly<Record<string, Setting<HintValue>>> {
  return (table ??= declareHints());
}
