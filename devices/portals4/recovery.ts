// Flow control by recovery. A portal that runs out of room disables itself and refuses every message from then on.
// Each refused sender stops, collects its answers and says that it is quiet. Only when all of them have is the portal
// enabled, so no later message can slip in ahead of a refused one. The senders then start over from their first.
import type { SendOperation } from '../../core/index.js';
import { isBuffered, PortalId, Protocol } from '../portals/mpi/bits.js';
import type { Overflow } from '../portals/mpi/overflow.js';
import { Sender, type Send } from '../portals/mpi/sender.js';
import { Signal, type Site } from '../portals/mpi/site.js';
import { Outcome } from '../portals/nic/wire.js';

/** The sends to one peer. It is paused while any is refused. */
interface Lane {
  unanswered: number;
  readonly refused: SendOperation[];
  /** Those started during the pause. */
  readonly held: SendOperation[];
}

/** The sender's side. Any message may be refused, so none completes before it is acknowledged. */
export class RecoveringSender extends Sender {
  protected override readonly acknowledgesAll = true;
  private readonly lanes: (Lane | undefined)[] = [];

  constructor(...parts: ConstructorParameters<typeof Sender>) {
    super(...parts);
    this.site.onSignal(Signal.Resume, (peer, room) => this.resume(peer, room === 1));
  }

  override cancel(operation: SendOperation): boolean {
    const lane = this.lane(operation.peer);
    if (lane.held.includes(operation)) {
      lane.held.splice(lane.held.indexOf(operation), 1);
      this.bypass?.noteCancelled(operation.peer);
      return true;
    }
    if (!super.cancel(operation)) return false;
    this.countAnswer(operation.peer);
    return true;
  }

  override acknowledged(send: Send, outcome: Outcome, bytes: number): void {
    const { operation } = send;
    if (outcome === Outcome.Disabled) {
      this.site.steps.note('in', 'refusal', operation.peer, operation.data.bytes);
      send.entry?.unlink();
      this.lane(operation.peer).refused.push(operation);
    } else super.acknowledged(send, outcome, bytes);
    this.countAnswer(operation.peer);
  }

  protected override start(operation: SendOperation): void {
    const lane = this.lane(operation.peer);
    if (lane.refused.length > 0) return void lane.held.push(operation);
    lane.unanswered++;
    super.start(operation);
  }

  private countAnswer(peer: number): void {
    const lane = this.lane(peer);
    if (--lane.unanswered > 0 || lane.refused.length === 0) return;
    this.site.steps.note('out', 'quiet', peer, 0);
    this.site.signal(peer, Signal.Quiet, 0);
  }

  /** A receiver that is still full may be waiting for one of these, so it gets their envelopes and pulls the data. */
  private resume(peer: number, room: boolean): void {
    const lane = this.lane(peer);
    this.site.steps.note('in', 'resume', peer, 0);
    for (const operation of lane.refused.splice(0).concat(lane.held.splice(0))) {
      const protocol = this.protocolFor(operation);
      lane.unanswered++;
      this.launch(operation, room || !isBuffered(protocol) ? protocol : Protocol.Pull);
    }
  }

  private lane(peer: number): Lane {
    return (this.lanes[peer] ??= { unanswered: 0, refused: [], held: [] });
  }
}

/** The receiver's side. */
export function recoverReceivePortal(site: Site, overflow: Overflow): void {
  const portal = site.table.portal(PortalId.Receive);
  const refused = new Set<number>();
  let quiet = 0;
  portal.refused = ({ source }, first) => {
    if (first) site.steps.note('local', 'disable', source, 0);
    refused.add(source);
  };
  site.onSignal(Signal.Quiet, (peer) => {
    site.steps.note('in', 'quiet', peer, 0);
    if (++quiet < refused.size) return;
    portal.enabled = true;
    site.steps.note('local', 'enable', peer, 0);
    for (const sender of refused) {
      site.steps.note('out', 'resume', sender, 0);
      site.signal(sender, Signal.Resume, overflow.hasRoom ? 1 : 0);
    }
    refused.clear();
    quiet = 0;
  });
}
