// The system calls of Linux that the network fabrics make. They are bound on first use.
import { MpiError, native } from '../../../../core/index.js';

/** `SOCK_`, `EPOLL_` and `TFD_CLOEXEC` are the same bit, and so are the flags for not blocking. */
export const CLOSE_ON_EXEC = 0x80000;
export const NONBLOCKING = 0x800;

type Call = (...args: (number | string | ArrayBufferView | null)[]) => number;

const DECLARATIONS = {
  socket: 'int socket(int, int, int)',
  bind: 'int bind(int, void *, uint32_t)',
  listen: 'int listen(int, int)',
  accept: 'int accept4(int, void *, void *, int)',
  connect: 'int connect(int, void *, uint32_t)',
  getsockname: 'int getsockname(int, void *, void *)',
  getsockopt: 'int getsockopt(int, int, int, void *, void *)',
  setsockopt: 'int setsockopt(int, int, int, void *, uint32_t)',
  send: 'long send(int, void *, size_t, int)',
  recv: 'long recv(int, void *, size_t, int)',
  close: 'int close(int)',
  parseAddress: 'int inet_pton(int, const char *, void *)',
  epollCreate: 'int epoll_create1(int)',
  epollControl: 'int epoll_ctl(int, int, int, void *)',
  epollWait: 'int epoll_wait(int, void *, int, int)',
  timerCreate: 'int timerfd_create(int, int)',
  timerSet: 'int timerfd_settime(int, int, void *, void *)',
};

type System = Record<keyof typeof DECLARATIONS, Call>;

let bound: System | undefined;

export function system(): System {
  if (bound !== undefined) return bound;
  if (process.platform !== 'linux' || !['x64', 'arm64'].includes(process.arch)) {
    const problem = `The network fabrics need Linux on x64 or arm64, and this is ${process.platform} on ${process.arch}.`;
    throw new MpiError('MPI_ERR_OTHER', problem, 'Run the ranks as threads of one process, on the fabric shm.');
  }
  const calls = Object.entries(DECLARATIONS).map(([name, declaration]) => [name, native.bind<Call>(declaration)]);
  return (bound = Object.fromEntries(calls) as System);
}

/** Passes on the result of a call that should not fail. `purpose` completes "Could not". */
export function must(result: number, purpose: string): number {
  if (result >= 0) return result;
  const error = native.lastError();
  const remedy = ['EMFILE', 'ENFILE'].includes(error)
    ? 'Raise the limit on open files (ulimit -n): each peer takes one.'
    : "Check the machine's network, and the interface that the fabric is set to.";
  throw new MpiError('MPI_ERR_OTHER', `Could not ${purpose}: ${error}.`, remedy);
}
