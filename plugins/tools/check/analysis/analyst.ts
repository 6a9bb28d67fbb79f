import type { Finding } from '../../common/finding.js';
import { missedCall } from '../checks/collective-order.js';
import { FileConflicts } from '../checks/file-conflict.js';
import { DeletedFiles } from '../checks/file-deleted.js';
import { UnwrittenBytes } from '../checks/file-unwritten.js';
import { SharedViews } from '../checks/file-view.js';
import { leftMessage, leftReceive } from '../checks/leftovers.js';
import { NeedsBuffering } from '../checks/needs-buffering.js';
import { earlyReadySend } from '../checks/ready-send.js';
import { mismatchedMessage } from '../checks/type-mismatch.js';
import { WindowConflicts } from '../checks/window-conflict.js';
import type { DoneEntry, Entry } from '../entries.js';
import { Meetings } from './meetings.js';
import { Pairing, type Receive, type Send } from './pairing.js';
import { Replay, type Operation } from './replay.js';

/** The checker's part on rank 0: it reads every rank's journal, and makes the checks that concern several ranks. */
export class Analyst {
  private readonly pairing = new Pairing((send, receive) => this.report(mismatchedMessage(send.entry, receive.entry)));
  private readonly meetings = new Meetings((finding) => this.report(finding));
  private readonly replay: Replay;
  private readonly buffering = new NeedsBuffering();
  private readonly windows = new WindowConflicts();
  private readonly files = [new FileConflicts(), new UnwrittenBytes(), new DeletedFiles(), new SharedViews()];
  /** Each rank's operations in progress, and its matched probes. */
  private readonly operations: Map<number, Operation>[];
  private ended = 0;

  constructor(
    private readonly size: number,
    private readonly report: (finding: Finding | undefined) => void,
  ) {
    this.operations = Array.from({ length: size }, () => new Map());
    this.replay = new Replay(size, {
      delivered: (send, receive) => report(earlyReadySend(send, receive)),
      stuck: (cycle) => report(this.buffering.stuck(cycle)),
    });
  }

  get hasHeardAll(): boolean {
    return this.ended === this.size;
  }

  read(rank: number, entries: readonly Entry[]): void {
    for (const entry of entries) this.take(rank, entry);
    this.replay.advance(this.hasHeardAll);
    if (!this.hasHeardAll) return;
    for (const finding of this.buffering.atEnd()) this.report(finding);
    for (const send of this.pairing.unreceived()) this.report(leftMessage(send.entry));
    for (const meeting of this.meetings.unfinished()) this.report(missedCall(meeting));
  }

  private take(rank: number, entry: Entry): void {
    const { replay, windows, report } = this;
    switch (entry.kind) {
      case 'send':
        this.buffering.sent(entry);
        return this.pairing.send(this.begin<Send>(rank, { kind: 'send', entry }));
      case 'recv':
        return this.pairing.post(this.begin<Receive>(rank, { kind: 'recv', entry, followers: [] }));
      case 'collective':
        this.begin(rank, this.meetings.attend(entry));
        return entry.waited ? this.end(rank, { kind: 'done', id: entry.id, blocking: true }) : undefined;
      case 'done':
        return this.end(rank, entry);
      case 'claim': {
        const receive = this.operations[rank].get(entry.id) as Receive;
        this.operations[rank].delete(entry.id);
        receive.entry = { ...receive.entry, signature: entry.signature, at: entry.at };
        return report(receive.partner && mismatchedMessage(receive.partner.entry, receive.entry));
      }
      case 'acquire':
        return replay.add(rank, 'acquire');
      case 'access':
        return replay.add(rank, (moment) => report(windows.access(entry, moment)));
      case 'flush':
        return replay.add(rank, (moment) => windows.flush(entry, moment));
      case 'freed':
        return replay.add(rank, () => windows.forget(entry.window));
      case 'file':
        return replay.add(rank, (moment) => this.files.forEach((check) => report(check.see(entry, moment))));
      case 'finding':
        return report(entry.finding);
      case 'end':
        this.ended++;
    }
  }

  private begin<O extends Operation>(rank: number, operation: O): O {
    this.operations[rank].set(operation.entry.id, operation);
    this.replay.add(rank, (moment) => {
      if (operation.kind === 'collective') operation.meeting.moments.set(rank, moment);
      else operation.moment = moment;
    });
    return operation;
  }

  private end(rank: number, { id, blocking, match, void: isVoid, abandoned }: DoneEntry): void {
    const operation = this.operations[rank].get(id)!;
    if (!operation.entry.at.call.endsWith('mprobe')) this.operations[rank].delete(id);
    if (operation.kind === 'recv') {
      operation.match = match;
      this.pairing.settle(operation);
      if (abandoned && isVoid) this.report(leftReceive(operation.entry));
    } else if (operation.kind === 'send' && isVoid) this.pairing.cancel(operation);
    if (!isVoid && !abandoned) this.replay.add(rank, { operation, blocking });
  }
}
