import { constants } from 'node:fs';
import { definePlugin, Op, setting } from '../../../core/index.js';
import type { Driver, DriverFile, FileContext, Plugin } from '../../../core/index.js';
import { refuse } from '../../errors.js';
import { openTogether } from '../generic.js';
import { lockGuard, reopenGuard, type Guard } from './guards.js';

const { O_CREAT, O_RDWR, O_WRONLY } = constants;
/** Every guarded call waits for the server at least twice. */
const CALL_COST = 256 * 1024;

const refresh = (guard: Guard): void => guard('read', 0, 1, () => undefined);

/** Collective. Locks if they work on every rank. It publishes the choice. */
function chooseGuard(context: FileContext, descriptor: number): Guard {
  const { comm, hints } = context;
  if (hints.tsmpi_nfs_coherence === 'reopen') return reopenGuard(context, descriptor);
  const locks = lockGuard(context, descriptor);
  let failure: string | undefined;
  try {
    refresh(locks);
  } catch (error) {
    failure = (error as NodeJS.ErrnoException).code ?? String(error);
  }
  const working = comm.allreduceValue(failure ? 0 : 1, Op.MIN) === 1;
  if (failure && hints.tsmpi_nfs_coherence === 'locks') {
    const remedy = 'Start the lock daemon, or leave out the hint tsmpi_nfs_coherence.';
    refuse('MPI_ERR_IO', `Locking ${context.path} failed with ${failure}.`, remedy, 'MpiFile.open');
  }
  hints.tsmpi_nfs_coherence = working ? 'locks' : 'reopen';
  return working ? locks : reopenGuard(context, descriptor);
}

/** For ranks that cannot disagree about the file. Only `sync` must look for what other programs have written. */
function cached(generic: DriverFile, guard: Guard): Partial<DriverFile> {
  return {
    sync() {
      generic.sync();
      try {
        refresh(guard);
      } catch (error) {
        // A program may rename or delete a file that it has open.
        if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
      }
    },
  };
}

function guarded(generic: DriverFile, guard: Guard): Partial<DriverFile> {
  return {
    read: (into, offset) => guard('read', offset, into.length, () => generic.read(into, offset)),
    write: (from, offset) => guard('write', offset, from.length, () => generic.write(from, offset)),
    size: () => guard('read', 0, 1, generic.size),
    preallocate(bytes) {
      // Without fallocate, this writes back what it reads.
      refresh(guard);
      guard('write', 0, bytes, () => generic.preallocate(bytes));
    },
    callCost: CALL_COST,
  };
}

function adapt(generic: DriverFile, context: FileContext, descriptor: number): Partial<DriverFile> {
  const { nodes, flags, hints } = context;
  const oneCacheOrNoWriter = nodes.length === 1 || !(flags & (O_RDWR | O_WRONLY));
  return oneCacheOrNoWriter && hints.tsmpi_nfs_coherence === 'automatic'
    ? cached(generic, reopenGuard(context, descriptor))
    : guarded(generic, chooseGuard(context, descriptor));
}

/**
 * The driver for NFS. It keeps the caches of several nodes in step, by locks or else by close-to-open consistency.
 * @group Stacks
 */
export function nfs(): Plugin {
  return definePlugin({
    kind: 'driver',
    name: 'nfs',
    description: 'NFS, whose clients do not keep their caches coherent',
    create: (): Driver => ({
      fileSystemTypes: [0x6969],
      hints: {
        tsmpi_nfs_coherence: setting.choice(['automatic', 'locks', 'reopen'], {
          help: 'How each read and write gets past the cache.',
          default: 'automatic',
        }),
      },
      // A client may remember that there is no such file. With O_CREAT it has to ask the server.
      open: (context) => openTogether(context, context.flags, O_CREAT),
      adapt,
    }),
  });
}
