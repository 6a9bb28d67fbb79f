// The calls of Linux that processes need to share memory and to wake each other.
import { MpiError, native } from '../../../core/index.js';

export const PAGE_BYTES = 65536; // The largest page of any system that Node runs on.

const O_NONBLOCK_CLOEXEC = 0o4000 | 0o2000000;
const MFD_CLOEXEC = 1;
const PROT_READ_WRITE = 3;
const MAP_SHARED = 1;
const MAP_FIXED = 0x10;
const PUNCH_HOLE_KEEP_SIZE = 3;
const POLLIN = 1;
const O_ASYNC = 0o20000;

const enum Fcntl {
  SetDescriptorFlags = 2,
  GetFlags = 3,
  SetFlags = 4,
  SetOwner = 8,
  SetSignal = 10,
}
const SIGKILL = 9;

const DECLARATIONS = {
  epollCreate: 'int epoll_create1(int flags)',
  epollControl: 'int epoll_ctl(int epoll, int operation, int fd, void *event)',
  epollWait: 'int epoll_wait(int epoll, void *events, int count, int milliseconds)',
  fallocate: 'int fallocate(int fd, int mode, int64_t offset, int64_t bytes)',
  fcntl: 'int fcntl(int fd, int command, long value)',
  memfdCreate: 'int memfd_create(const char *name, int flags)',
  mmap: 'intptr_t mmap(intptr_t at, size_t bytes, int protection, int flags, int fd, int64_t offset)',
  munmap: 'int munmap(intptr_t at, size_t bytes)',
  pipe: 'int pipe2(void *ends, int flags)',
  poll: 'int poll(void *fds, unsigned long count, int milliseconds)',
  read: 'intptr_t read(int fd, void *bytes, size_t count)',
  write: 'intptr_t write(int fd, void *bytes, size_t count)',
};

type Libc = Record<keyof typeof DECLARATIONS, (...args: (number | bigint | string | ArrayBufferView)[]) => number>;

function bindAll(): Libc {
  if (process.platform !== 'linux') {
    const problem = `A job of several processes needs Linux, and this is ${process.platform}.`;
    throw new MpiError('MPI_ERR_OTHER', problem, 'Run the ranks as threads, on the shm fabric.');
  }
  return Object.fromEntries(Object.entries(DECLARATIONS).map(([name, text]) => [name, native.bind(text)])) as Libc;
}

let bound: Libc | undefined;

export const libc = (): Libc => (bound ??= bindAll());

/** Passes on the result of a call, unless it reports a failure. */
export function checked(result: number, call: string): number {
  if (result !== -1) return result;
  const remedy = 'Check the limits on memory and open files, with ulimit -a.';
  throw new MpiError('MPI_ERR_OTHER', `The system call ${call} failed with ${native.lastError()}.`, remedy);
}

/** A file in memory that has no path, so that it goes with the last process that holds it. */
export function createMemoryFile(name: string): number {
  return checked(libc().memfdCreate(`tsmpi ${name}`, MFD_CLOEXEC), 'memfd_create');
}

/** Keeps a descriptor open in the program that replaces this one. */
export function inheritOnExec(descriptor: number): void {
  checked(libc().fcntl(descriptor, Fcntl.SetDescriptorFlags, 0), 'fcntl');
}

/** A pipe that never blocks. */
export function createPipe(): [read: number, write: number] {
  const ends = new Int32Array(2);
  checked(libc().pipe(ends, O_NONBLOCK_CLOEXEC), 'pipe2');
  return [ends[0], ends[1]];
}

/** Whether a read would return at once, if only to report the end. */
export function isReadable(descriptor: number): boolean {
  const request = new Int32Array([descriptor, 0]);
  new Int16Array(request.buffer)[2] = POLLIN;
  return libc().poll(request, 1, 0) > 0;
}

/**
 * Has the kernel kill this process as soon as a socket is readable or closed, which needs no thread and works whatever
 * the process is doing. Returns the function that undoes this.
 */
export function dieWhenReadable(socket: number): () => void {
  const { fcntl } = libc();
  const flags = checked(fcntl(socket, Fcntl.GetFlags, 0), 'fcntl');
  checked(fcntl(socket, Fcntl.SetOwner, process.pid), 'fcntl');
  checked(fcntl(socket, Fcntl.SetSignal, SIGKILL), 'fcntl');
  checked(fcntl(socket, Fcntl.SetFlags, flags | O_ASYNC), 'fcntl');
  if (isReadable(socket)) process.kill(process.pid, 'SIGKILL');
  return () => void fcntl(socket, Fcntl.SetFlags, flags);
}

/** Maps part of a file, and gives its address. */
export function mapFile(file: number, offset: number, bytes: number): bigint {
  return BigInt(checked(libc().mmap(0, bytes, PROT_READ_WRITE, MAP_SHARED, file, offset), 'mmap'));
}

/**
 * The first page of a file as a buffer that can pass between threads. V8 maps a growable buffer by itself and unmaps
 * it when it is collected, so the file can take the place of its pages.
 */
export function mapSharedPage(file: number): SharedArrayBuffer {
  const buffer = new SharedArrayBuffer(PAGE_BYTES, { maxByteLength: PAGE_BYTES });
  const address = native.addressOf(new Uint8Array(buffer, 0, PAGE_BYTES));
  checked(libc().mmap(address, PAGE_BYTES, PROT_READ_WRITE, MAP_SHARED | MAP_FIXED, file, 0), 'mmap');
  return buffer;
}

/** Gives the memory of part of a file back to the system. The part then reads as zeros. */
export function punchHole(file: number, offset: number, bytes: number): void {
  libc().fallocate(file, PUNCH_HOLE_KEEP_SIZE, offset, bytes);
}
