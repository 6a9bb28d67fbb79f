// Routes a program's calls through its tools. Methods are replaced only when a tool asks, so otherwise they cost nothing.
import type { InterceptedCall, Tool } from './contracts/tool.js';

type Method = (this: unknown, ...args: unknown[]) => unknown;

/** A prototype, and which of its methods are calls; all of its own if none are named. */
export type CallSurface = readonly [prototype: object, names?: readonly (string | symbol)[]];

class Interception {
  /** True when tools wrap calls and none is in progress: what a call does inside is not the program's doing. */
  armed = false;
  private tools: readonly Tool[] = [];
  private readonly added: CallSurface[] = [];

  install(tools: readonly Tool[], surfaces: readonly CallSurface[]): void {
    this.tools = tools.filter((tool) => tool.around !== undefined);
    if (this.tools.length === 0) return;
    this.armed = true;
    for (const surface of [...surfaces, ...this.added]) this.add(surface);
  }

  add(surface: CallSurface): void {
    if (this.tools.length === 0) return void this.added.push(surface);
    const [prototype, names = Object.getOwnPropertyNames(prototype)] = surface;
    for (const name of names) {
      const method: unknown = Object.getOwnPropertyDescriptor(prototype, name)?.value;
      if (name !== 'constructor' && typeof method === 'function') wrap(prototype, name, method as Method);
    }
  }

  /** Runs a callback of the program's, whose calls are its own even when a blocking call is in progress. */
  asProgram(callback: () => void): void {
    const { armed } = this;
    this.armed = this.tools.length > 0;
    try {
      callback();
    } finally {
      this.armed = armed;
    }
  }

  /** Makes a call to a function of one argument, by way of the tools. */
  call<A, R>(callee: (argument: A) => R, name: string, argument: A): R {
    return this.dispatch(callee as Method, { name, target: undefined, args: [argument], entry: callee }) as R;
  }

  dispatch(method: Method, call: InterceptedCall): unknown {
    const through = (depth: number, current: InterceptedCall): unknown =>
      depth === this.tools.length
        ? method.apply(current.target, [...current.args])
        : this.tools[depth].around!(current, (args) => through(depth + 1, args ? { ...current, args } : current));
    this.armed = false;
    try {
      return through(0, call);
    } finally {
      this.armed = true;
    }
  }
}

export const interception = new Interception();

/**
 * Lets tools wrap a library's methods as they do MPI's, from `init` on. Pass a prototype, or a class for its static
 * methods; without `names`, all of its own are calls. It changes nothing unless a tool is loaded.
 * @group Plugins
 */
export function exposeToTools(owner: object, names?: readonly (string | symbol)[]): void {
  interception.add([owner, names]);
}

function wrap(prototype: object, key: string | symbol, method: Method): void {
  const name = key === Symbol.dispose ? 'dispose' : String(key);
  // The computed key gives the wrapper the method's name in a stack.
  const { [name]: entry }: Record<string, Method> = {
    [name](this: unknown, ...args: unknown[]): unknown {
      return interception.armed
        ? interception.dispatch(method, { name, target: this as object, args, entry })
        : method.apply(this, args);
    },
  };
  Object.defineProperty(prototype, key, { value: entry });
}
