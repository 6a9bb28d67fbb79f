import type { GeneralizedRequest, LibraryHost, Request, RequestScript } from '../core/index.js';

/** A file's nonblocking operations. Collective ones take turns, so that their steps meet in one order on all ranks. */
export class Backlog {
  private unfinished = 0;
  private lastCollective: GeneralizedRequest | undefined = undefined;
  private onIdle: GeneralizedRequest | undefined = undefined;

  constructor(private readonly host: LibraryHost) {}

  get idle(): boolean {
    return this.unfinished === 0;
  }

  start<T>(script: RequestScript<T>, collective: boolean): Request<T> {
    return this.host.start(this.counted(collective ? this.inTurn(script) : script));
  }

  /** Blocks until all are over. Their requests stay the program's to wait for, errors included. */
  settle(): void {
    if (!this.idle) this.host.start(this.untilIdle()).wait();
  }

  private *untilIdle(): RequestScript {
    yield (this.onIdle = this.host.mpi.grequestStart());
  }

  private *counted<T>(script: RequestScript<T>): RequestScript<T> {
    this.unfinished++;
    try {
      return yield* script;
    } finally {
      if (--this.unfinished === 0) {
        this.onIdle?.resolve();
        this.onIdle = undefined;
      }
    }
  }

  private *inTurn<T>(script: RequestScript<T>): RequestScript<T> {
    const before = this.lastCollective;
    const own = (this.lastCollective = this.host.mpi.grequestStart());
    try {
      if (before) yield before;
      return yield* script;
    } finally {
      own.resolve();
    }
  }
}
