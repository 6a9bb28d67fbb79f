import { MpiError } from '../errors.js';
import type { Region } from '../memory/region.js';
import type { Engine } from '../progress/engine.js';
import type { Request } from '../requests/request.js';

/** Counts the room that buffered sends take. The copies themselves are ordinary heap memory. */
export class SendBuffer {
  private used = 0;
  private messages = 0;
  private attached: number | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly defaultLimit: number,
  ) {}

  attach(bytes: number): void {
    if (this.attached !== undefined) {
      throw new MpiError('MPI_ERR_BUFFER', 'A buffer is attached.', 'Detach it first.', { call: 'bufferAttach' });
    }
    this.attached = bytes;
  }

  /** Waits until every buffered message has gone. */
  detach(): number {
    this.engine.waitUntil(() => this.messages === 0);
    const bytes = this.attached ?? 0;
    this.attached = undefined;
    return bytes;
  }

  /** Undoes `attach` without waiting. */
  forget(): void {
    this.attached = undefined;
  }

  /** Starts sending a copy of the data. */
  send(data: Region, start: (copy: Region) => Request<unknown>, call: string): void {
    const limit = this.attached ?? this.defaultLimit;
    if (this.used + data.bytes > limit) this.engine.drain();
    if (this.used + data.bytes > limit) {
      const problem = `A buffered send needs ${data.bytes} bytes, and ${limit - this.used} of ${limit} are free.`;
      const remedy = 'Allow more with mpi.bufferAttach or core.bsendLimit, or use send.';
      throw new MpiError('MPI_ERR_BUFFER', problem, remedy, { call });
    }
    const { bytes } = data;
    const request = start(data.snapshot());
    if (request.done) return;
    this.used += bytes;
    this.messages++;
    request.listener = {
      completed: () => {
        this.used -= bytes;
        this.messages--;
      },
    };
  }
}
