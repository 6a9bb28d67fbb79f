// The one door to C. koffi loads on first use, so that threads on one machine work without it, on any system.
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import type * as Koffi from 'koffi';
import { MpiError } from './errors.js';

let loaded: typeof Koffi | undefined;
let errorNames: Map<number, string> | undefined;

function koffi(): typeof Koffi {
  try {
    return (loaded ??= createRequire(import.meta.url)('koffi') as typeof Koffi);
  } catch (cause) {
    const problem = `The package koffi, which this feature calls C with, did not load: ${(cause as Error).message}.`;
    throw new MpiError('MPI_ERR_OTHER', problem, 'Reinstall tsmpi with its optional dependencies.', { cause });
  }
}

let polls: Set<Koffi.node.PollHandle> | undefined;

/** koffi aborts the process if a poll fires while its thread is being torn down, so none may be open by then. */
function openPolls(): Set<Koffi.node.PollHandle> {
  if (polls === undefined) process.once('exit', () => polls!.forEach(closePoll));
  return (polls ??= new Set());
}

function closePoll(handle: Koffi.node.PollHandle): void {
  if (polls!.delete(handle)) handle.close();
}

/**
 * Calls into C libraries, for what Node does not offer.
 * @group Plugins
 */
export const native = {
  /**
   * Binds a function by its C declaration, such as `int close(int fd)`. A typed array passes as a pointer.
   * @typeParam F - Its signature in TypeScript.
   * @param library - The file of a shared library. By default the function is one of the C library's.
   */
  bind<F extends (...args: never[]) => unknown>(declaration: string, library?: string): F {
    return koffi()
      .load(library ?? null)
      .func(declaration) as unknown as F;
  },

  /**
   * Binds the function at an address, by the C types of its result and its parameters.
   * @typeParam F - Its signature in TypeScript.
   */
  bindAddress<F extends (...args: never[]) => unknown>(address: bigint, result: string, parameters: string[]): F {
    return koffi().decode(address, koffi().proto(result, parameters)) as F;
  },

  /** The name of the error that this thread's last call left in `errno`, such as `EAGAIN`. */
  lastError(): string {
    const errno = koffi().errno();
    // Reversed, so that of two names for one number the first is kept: EAGAIN, and not EWOULDBLOCK.
    errorNames ??= new Map(
      Object.entries(constants.errno)
        .map(([name, code]): [number, string] => [code, name])
        .reverse(),
    );
    return errorNames.get(errno) ?? `errno ${errno}`;
  },

  /**
   * Lets the event loop watch a descriptor, which becomes non-blocking, without being kept alive by it. After each
   * call of `once`, `ready` is called when the descriptor is readable or broken. Close it before the thread is
   * terminated from outside; an exit closes it by itself.
   */
  whenReadable(
    descriptor: number,
    ready: () => void,
  ): {
    /** Asks for one call of `ready`. */
    once(): void;
    /** Stops watching. */
    close(): void;
  } {
    const report = (): void => {
      handle.stop();
      ready();
    };
    const handle = koffi().node.poll(descriptor, { readable: true }, report);
    handle.stop();
    handle.unref();
    const open = openPolls().add(handle);
    return {
      once: () => void (open.has(handle) && handle.start({ readable: true }, report)),
      close: () => closePoll(handle),
    };
  },

  /** The address of an array's first byte. It holds for as long as the array's buffer is alive. */
  addressOf(array: ArrayBufferView): bigint {
    return koffi().address(array);
  },

  /** Views memory that C owns. The view must not be touched once that memory is released. */
  view(address: bigint, bytes: number): ArrayBuffer {
    return koffi().view(address, bytes);
  },
};
