import { MpiError } from '../../core/index.js';

export const MAX_MESSAGES = 2 ** 24;
export const MAX_UNFINISHED = 2 ** 22;
/** Of copies, combinations and steps, which cost the simulator less than messages do. */
export const MAX_LOCAL_WORK = 2 ** 27;
const MAX_REAL_BYTES = 2 ** 29;

export function tooLarge(problem: string, remedy = 'Simulate fewer ranks.'): never {
  throw new MpiError('MPI_ERR_NO_MEM', problem, remedy, { call: 'simulate' });
}

/** Counts what one run uses, and stops it at the limits. */
export class Budget {
  messages = 0;
  localWork = 0;
  private unfinished = 0;
  private realBytes = 0;

  started(isSend: boolean): void {
    if (isSend && ++this.messages > MAX_MESSAGES) tooLarge(`It sends over ${MAX_MESSAGES} messages.`);
    if (++this.unfinished > MAX_UNFINISHED) tooLarge(`It has over ${MAX_UNFINISHED} transfers unfinished at once.`);
  }

  finished(): void {
    this.unfinished--;
  }

  worked(): void {
    if (++this.localWork > MAX_LOCAL_WORK) tooLarge(`It takes over ${MAX_LOCAL_WORK} steps and copies.`);
  }

  allocated(bytes: number): void {
    this.realBytes += bytes;
    if (this.realBytes <= MAX_REAL_BYTES) return;
    tooLarge(`It needs over ${MAX_REAL_BYTES / 2 ** 20} MiB of real data.`, 'Check fewer ranks or bytes.');
  }
}
