import type { Inspector, InterceptedCall, Mpi, ToolMail } from '../../../../core/index.js';
import type { Entry } from '../entries.js';
import { CollectiveScribe } from './collectives.js';
import { Desk, NOT_MINE, type Proceed, type Scribe } from './desk.js';
import { FileScribe } from './files.js';
import { Journal } from './journal.js';
import { MessageScribe } from './messages.js';
import { WindowScribe } from './windows.js';

/** The checker's part on every rank: it hands each call to the scribe that knows it. */
export class Recorder {
  readonly journal: Journal;
  readonly desk: Desk;
  private readonly scribes: readonly Scribe[];

  constructor(mpi: Mpi, inspector: Inspector, mail: ToolMail<Entry[]>) {
    this.journal = new Journal(mail);
    const desk = (this.desk = new Desk(inspector, this.journal));
    this.scribes = [
      new CollectiveScribe(desk),
      new MessageScribe(desk),
      desk,
      new WindowScribe(desk, mpi),
      new FileScribe(desk, mpi),
    ];
  }

  around(call: InterceptedCall, proceed: Proceed): unknown {
    try {
      for (const scribe of this.scribes) {
        const result = scribe.around(call, proceed);
        if (result !== NOT_MINE) return result;
      }
      return proceed();
    } finally {
      this.journal.flushIfDue();
    }
  }

  finish(): void {
    for (const scribe of this.scribes) scribe.finish?.();
    this.journal.add({ kind: 'end' });
    this.journal.flush();
  }
}
