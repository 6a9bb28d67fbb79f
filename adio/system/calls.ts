// The real operating system, and the plugin through which a test or a tool replaces it.
import fs from 'node:fs';
import { definePlugin, native, type Plugin, type SystemCalls } from '../../core/index.js';
import { startOnThread } from './thread.js';

export const SYSTEM_CALLS = 'systemCalls';

type CFunction = (...args: unknown[]) => number;
const bound = new Map<string, CFunction>();

/** Calls what Node lacks. The numbers and records below are those of 64-bit Linux. */
function callC(declaration: string, ...args: unknown[]): number {
  const fail = (code: string): never => {
    throw Object.assign(new Error(`${code}: ${/\w+(?=\()/.exec(declaration)![0]} failed`), { code });
  };
  if (process.platform !== 'linux') fail('ENOSYS');
  if (!bound.has(declaration)) bound.set(declaration, native.bind<CFunction>(declaration));
  for (;;) {
    const result = bound.get(declaration)!(...args);
    if (result >= 0) return result;
    const code = native.lastError();
    if (code !== 'EINTR') fail(code);
  }
}

/** A plain `F_SETLKW` lock belongs to the process, and so would not keep threads apart. */
const F_OFD_SETLKW = 38;
const LOCK_TYPES = { shared: 0, exclusive: 1, unlock: 2 };

const realCalls: SystemCalls = {
  open: (path, flags) => fs.openSync(path, flags, 0o666),
  close: (descriptor) => fs.closeSync(descriptor),
  read: (descriptor, into, offset) => fs.readSync(descriptor, into, 0, into.length, offset),
  write: (descriptor, from, offset) => fs.writeSync(descriptor, from, 0, from.length, offset),
  start: startOnThread,
  stat(descriptor) {
    const stats = fs.fstatSync(descriptor);
    if (stats.isDirectory()) throw Object.assign(new Error('EISDIR: it is a directory'), { code: 'EISDIR' });
    return { size: stats.size, blockSize: stats.blksize };
  },
  truncate: (descriptor, size) => fs.ftruncateSync(descriptor, size),
  allocate(descriptor, size) {
    try {
      callC('int fallocate(int fd, int mode, int64_t offset, int64_t length)', descriptor, 0, 0, size);
      return true;
    } catch (error) {
      // The last is how a missing koffi shows.
      if (['ENOSYS', 'ENOTSUP', 'EOPNOTSUPP', 'MPI_ERR_OTHER'].includes((error as { code: string }).code)) return false;
      throw error;
    }
  },
  sync: (descriptor) => fs.fsyncSync(descriptor),
  unlink: (path) => fs.unlinkSync(path),
  fileSystemType: (path) => Number(BigInt.asUintN(32, fs.statfsSync(path, { bigint: true }).type)),
  readLink: (path) => fs.readlinkSync(path),
  lock(descriptor, mode, offset, length) {
    const flock = new BigInt64Array([0n, BigInt(offset), BigInt(length), 0n]);
    new Int16Array(flock.buffer)[0] = LOCK_TYPES[mode];
    callC('int fcntl(int fd, int command, ...)', descriptor, F_OFD_SETLKW, 'void *', flock);
  },
  control(descriptor, request, record) {
    callC('int ioctl(int fd, unsigned long request, ...)', descriptor, request, 'void *', record);
  },
  getAttribute: (descriptor, name, into) =>
    callC('long fgetxattr(int fd, const char *name, void *value, size_t size)', descriptor, name, into, into.length),
};

/** Lays changes over some calls. A background transfer would pass a new `read` or `write` by, so it goes with them. */
export function override<T extends { read: unknown; write: unknown; start?: unknown }>(
  base: T,
  changes: Partial<T>,
): T {
  return { ...base, ...((changes.read || changes.write) && { start: undefined }), ...changes };
}

/**
 * The system calls of MPI-IO. To model a file system or inject faults, add this plugin with a function that is given
 * the real calls and returns those to replace.
 * @group Stacks
 */
export function systemCalls(replace?: (real: SystemCalls) => Partial<SystemCalls>): Plugin {
  return definePlugin({
    kind: 'service',
    name: SYSTEM_CALLS,
    description: 'The calls that MPI-IO makes to the operating system',
    create: () => override(realCalls, replace?.(realCalls) ?? {}),
  });
}
