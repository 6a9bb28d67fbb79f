// An NFS client caches data and sizes, and is not told when another client changes them. It does promise to ask the
// server again, and to send what it holds, at two kinds of moment: around a lock, and between an open and a close.
import { constants } from 'node:fs';
import { resolve } from 'node:path';
import type { FileContext } from '../../../core/index.js';

const { O_RDWR, O_WRONLY } = constants;

/** Makes an access to some bytes see what the server has, and leaves what it wrote on the server. */
export type Guard = <T>(operation: 'read' | 'write', offset: number, length: number, access: () => T) => T;

/** The locks belong to the descriptor and not to the process, so they hold between ranks that are threads. */
export function lockGuard({ flags, system }: FileContext, descriptor: number): Guard {
  return (operation, offset, length, access) => {
    // A shared lock needs a descriptor that can read, and a length of 0 would mean all the rest of the file.
    const [mode, bytes] = [operation === 'write' || flags & O_WRONLY ? 'exclusive' : 'shared', length || 1] as const;
    system.lock(descriptor, mode, offset, bytes);
    try {
      return access();
    } finally {
      system.lock(descriptor, 'unlock', offset, bytes);
    }
  };
}

/**
 * Close-to-open consistency. The cache is the file's, so opening a second descriptor refreshes it for the first too,
 * and data never goes to some other file that has taken over the name.
 */
export function reopenGuard({ path, flags, system }: FileContext, descriptor: number): Guard {
  const absolute = resolve(path);
  return (operation, _offset, _length, access) => {
    if (operation === 'read') system.close(system.open(absolute, flags & (O_RDWR | O_WRONLY)));
    const result = access();
    if (operation === 'write') system.sync(descriptor);
    return result;
  };
}
