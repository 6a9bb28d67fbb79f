import { definePlugin, MpiError, setting, type Inspector, type Mpi, type Plugin, type Tool } from '../../core/index.js';

/** Variables of Cray's MPI that a batch script may still set, and why each does nothing here. */
const MEANINGLESS: Readonly<Record<string, string>> = {
  MPICH_FAST_MEMCPY: 'long copies always use memcpy',
  MPICH_MEMCPY_MEM_CHECK: 'copies are always checked against their arrays',
  MPICH_MAX_THREAD_SAFETY: 'a rank is one thread',
  MPICH_MSGS_PER_PROC: 'smp has no fixed pool of headers; see smp.unexpectedLimit',
  MPICH_MSGS_PER_PROCS: 'smp has no fixed pool of headers; see smp.unexpectedLimit',
  MPICH_SMPDEV_BUFS_PER_PROC: 'smp uses rings; see shm.inboxSize',
  MPICH_SMPDEV_BUFS_PER_PROCS: 'smp uses rings; see shm.inboxSize',
  MPICH_PTL_OTHER_EVENTS: 'portals3 handles those events as they occur, so they never queue',
  MPICH_GNI_DMAPP_INTEROP: 'SHMEM runs on windows, with no registration cache of its own',
  MPICH_GNI_MBOX_PLACEMENT: 'there is no network chip to place mailboxes near',
  MPICH_GNI_FORK_MODE: 'registration pins no memory',
  MPICH_DBMASK: 'protocol steps are published on mpi.events$',
  MPICH_DMASK: 'see MPICH_ABORT_ON_ERROR',
  PMI_EXIT_QUIET: 'a failure is reported once, however many ranks it ends',
  PMI_QUIET_EXIT: 'a failure is reported once, however many ranks it ends',
  MPICH_RANK_ORDER: 'that is the name of a file; placement.orderFile names another',
  // Cray's own papers print these spellings.
  MPICH_PTL_OTHER_EVENT: 'portals3 handles those events as they occur, so they never queue',
  MPICH_MAX_SHORT_SIZE: 'the variable is MPICH_MAX_SHORT_MSG_SIZE',
  MPICH_MAX_VSHORT_SIZE: 'the variable is MPICH_MAX_VSHORT_MSG_SIZE',
  MPICH_ALLRFEDUCE_LARGE_MSG: 'the variable is MPICH_ALLREDUCE_LARGE_MSG',
};

/** The variables that are set for plugins which this job does not use, each with the reason. */
function idleVariables(known: readonly Plugin[], { settings: inForce }: Mpi, { devices }: Inspector): string[][] {
  const uses = known.flatMap(({ kind, name: plugin, settings = {} }) =>
    Object.entries(settings).flatMap(([key, { aliases }]) => {
      const name = `${plugin}.${key}`;
      // The setting that turns a device off has had its effect if the device is idle.
      const idle = kind === 'device' && key !== 'off' && !devices.includes(plugin);
      const lack = !(name in inForce) ? `the stack has no ${plugin}` : idle && `no message goes through ${plugin}`;
      return aliases.filter((variable) => process.env[variable]).map((variable) => ({ variable, name, lack }));
    }),
  );
  return uses
    .filter(({ variable }) => uses.every((use) => use.variable !== variable || use.lack))
    .map(({ variable, name, lack }) => [variable, `it sets ${name}, and ${lack}`]);
}

function report(mpi: Mpi, idle: string[][], showVersion: boolean, showSettings: boolean): void {
  const meaningless = Object.entries(MEANINGLESS).filter(([name]) => process.env[name]);
  const lines = [...meaningless, ...idle].map(([name, reason]) => `tsmpi: ${name} has no effect here: ${reason}.`);
  if (showVersion) lines.push(`${mpi.getLibraryVersion()} on Node ${process.version}`);
  if (showSettings) lines.push(...Object.entries(mpi.settings).map(([name, value]) => `tsmpi: ${name} = ${value}`));
  if (lines.length > 0) console.error(lines.join('\n'));
}

/** The environment tool. `known` lists the plugins whose variables it watches, in the stack or not. */
export function environmentFor(known: () => readonly Plugin[]): Plugin {
  return definePlugin({
    kind: 'tool',
    name: 'environment',
    description: 'Shows the version and the settings, and can make every error fatal',
    settings: {
      showSettings: setting.boolean({
        help: 'Rank 0 lists every setting in force at start-up.',
        default: false,
        aliases: ['MPICH_ENV_DISPLAY'],
      }),
      showVersion: setting.boolean({
        help: 'Rank 0 prints the version at start-up.',
        default: false,
        aliases: ['MPICH_VERSION_DISPLAY'],
      }),
      abortOnError: setting.boolean({
        help: 'An MpiError ends the job with its stack trace, before the program can catch it.',
        default: false,
        aliases: ['MPICH_ABORT_ON_ERROR'],
      }),
    },
    create({ showSettings, showVersion, abortOnError }) {
      let running: Mpi;
      const around: Tool['around'] = (_, proceed) => {
        try {
          return proceed();
        } catch (error) {
          if (error instanceof MpiError) running.abort(1, error.stack);
          throw error;
        }
      };
      return {
        start(mpi, inspector) {
          running = mpi;
          if (mpi.world.rank === 0) report(mpi, idleVariables(known(), mpi, inspector), showVersion, showSettings);
        },
        around: abortOnError ? around : undefined,
      };
    },
  });
}
