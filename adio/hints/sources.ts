// What steers MPI-IO from outside the program.
import { existsSync } from 'node:fs';
import { definePlugin, setting, type LibraryHost, type Plugin } from '../../core/index.js';
import { readHintsFile } from './file.js';
import type { Offer } from './offer.js';
import { fits, parseRules, type HintRule } from './patterns.js';

const NAME = 'mpiio';
const SITE_FILE = '/etc/romio-hints';

/**
 * The settings of {@link mpiio}.
 * @group Stacks
 */
export interface MpiioOptions {
  /** Hints that outrank the program's, as `pattern:key=value:key=value,pattern:key=value`. @default '' */
  readonly hints?: string;
  /** A file of hints, which the program's outrank. @default '/etc/romio-hints', if there is one */
  readonly hintsFile?: string;
  /** Whether the hints in force are listed when a file is opened. @default false */
  readonly showHints?: boolean;
  /** The driver for paths that have no prefix. @default the one for the file system */
  readonly driver?: string;
}

/** The hints from outside for one file. Within a list, the first of a name counts. */
export interface OutsideHints {
  readonly belowProgram: readonly Offer[];
  readonly aboveProgram: readonly Offer[];
}

interface Sources extends Required<MpiioOptions> {
  hintsFor(path: string, call: string): OutsideHints;
}

export const sourcesOf = (host: LibraryHost): Sources | undefined => host.part<Sources>(NAME);

function createSources(settings: Required<MpiioOptions>): Sources {
  let ofFile: Offer[] | undefined;
  let rules: HintRule[] | undefined;
  return {
    ...settings,
    hintsFor(path, call) {
      const { hints, hintsFile } = settings;
      ofFile ??= hintsFile || existsSync(SITE_FILE) ? readHintsFile(hintsFile || SITE_FILE, call) : [];
      rules ??= parseRules(hints, call);
      return { belowProgram: ofFile, aboveProgram: rules.find(({ pattern }) => fits(pattern, path))?.offers ?? [] };
    },
  };
}

/**
 * Takes hints, and the choice of a driver, from the settings and from the variables of ROMIO and Cray's MPI.
 * @group Stacks
 */
export function mpiio(options: MpiioOptions = {}): Plugin {
  const text = (help: string, alias: string): ReturnType<typeof setting.text> =>
    setting.text({ help, default: '', aliases: [alias] });
  return definePlugin({
    kind: 'service',
    name: NAME,
    description: "MPI-IO's hints and driver, as set from outside the program",
    options,
    settings: {
      hints: text("Hints that outrank the program's, as pattern:key=value:key=value,...", 'MPICH_MPIIO_HINTS'),
      hintsFile: text(`A file of hints that the program's outrank, in place of ${SITE_FILE}.`, 'ROMIO_HINTS'),
      showHints: setting.boolean({
        help: 'Rank 0 of a file lists the hints in force when it is opened.',
        default: false,
        aliases: ['MPICH_MPIIO_HINTS_DISPLAY', 'MPICH_MPIIO_DISPLAY_HINTS', 'ROMIO_PRINT_HINTS'],
      }),
      driver: text('The driver for paths that have no prefix, whatever their file system.', 'ROMIO_FSTYPE_FORCE'),
    },
    create: createSources,
  });
}
