// The LogGP model. A message takes o of its sender's processor, holds the outgoing port for g + n·G, flies for L, holds
// the incoming port likewise, and takes o of its receiver's processor. The two ports work as a pipeline, so an
// unhindered message takes 2o + L + n·G. Nothing between the ports is ever congested.
import { hasBytes, moveBytes } from './lazy-region.js';
import type { SimulatedRank, Transfer } from './rank.js';
import type { Scenario } from './scenario.js';
import { Timeline } from './timeline.js';
import type { Network } from './world.js';

/** The kinds of event. */
const [LEAVE, LAND, FINISH] = [0, 1, 2];

interface Link {
  readonly latency: number;
  readonly overhead: number;
  readonly gap: number;
  readonly bandwidth: number;
  readonly eagerLimit: number;
  readonly portOf: (rank: number) => number;
  /** When each port is next free. */
  readonly outgoing: Float64Array;
  readonly incoming: Float64Array;
}

/** Holds a port from when it is next free, and returns that time. */
function occupy(ports: Float64Array, port: number, now: number, duration: number): number {
  const start = Math.max(now, ports[port]);
  ports[port] = start + duration;
  return start;
}

export class LogGpNetwork implements Network {
  private readonly timeline = new Timeline<Transfer>();
  private readonly between: Link;
  private readonly within: Link;

  constructor(private readonly scenario: Scenario) {
    const { machine, ranks, nodeOfRank } = scenario;
    const { latency, overhead, gap, bandwidth, eagerLimit } = machine;
    const ports = (portOf: Link['portOf']): Pick<Link, 'portOf' | 'outgoing' | 'incoming'> => ({
      portOf,
      outgoing: new Float64Array(ranks),
      incoming: new Float64Array(ranks),
    });
    this.between = { latency, overhead, gap, bandwidth, eagerLimit, ...ports((rank) => nodeOfRank[rank]) };
    this.within = {
      latency: machine.nodeLatency,
      overhead: machine.nodeOverhead,
      gap: machine.nodeGap,
      bandwidth: machine.nodeBandwidth,
      eagerLimit: machine.nodeEagerLimit,
      ...ports((rank) => rank),
    };
  }

  started(transfer: Transfer): void {
    const { owner, isSend, data } = transfer;
    const link = this.linkOf(transfer);
    if (isSend) owner.clock += link.overhead;
    transfer.time = owner.clock;
    if (!isSend || data.bytes > link.eagerLimit) return;
    // The sender may reuse its buffer before the receive is started.
    if (hasBytes(data)) moveBytes((transfer.data = owner.scratch(data.bytes)), data);
    this.timeline.schedule(transfer.time, LEAVE, transfer);
  }

  matched(send: Transfer, recv: Transfer): void {
    const { latency, eagerLimit } = this.linkOf(send);
    moveBytes(recv.data, send.data);
    if (send.data.bytes > eagerLimit)
      this.timeline.schedule(Math.max(send.time + latency, recv.time) + latency, LEAVE, send);
    else if (send.landed) this.timeline.schedule(Math.max(send.time, recv.time), FINISH, recv);
  }

  run(ranks: readonly SimulatedRank[]): void {
    for (const rank of ranks) rank.resume();
    this.timeline.run((kind, transfer) => {
      if (kind === LEAVE) this.leave(transfer);
      else if (kind === LAND) this.land(transfer);
      else this.finish(transfer);
    });
  }

  private leave(send: Transfer): void {
    const { outgoing, portOf, gap, bandwidth, latency } = this.linkOf(send);
    const streaming = send.data.bytes / bandwidth;
    const start = occupy(outgoing, portOf(send.owner.rank), this.timeline.now, gap + streaming);
    this.timeline.schedule(start + latency, LAND, send);
    this.timeline.schedule(start + streaming, FINISH, send);
  }

  private land(send: Transfer): void {
    const { incoming, portOf, gap, bandwidth } = this.linkOf(send);
    const streaming = send.data.bytes / bandwidth;
    send.time = occupy(incoming, portOf(send.peer.rank), this.timeline.now, gap + streaming) + streaming;
    send.landed = true;
    if (send.match !== undefined) this.timeline.schedule(Math.max(send.time, send.match.time), FINISH, send.match);
  }

  private finish(transfer: Transfer): void {
    const { owner, isSend } = transfer;
    owner.clock = Math.max(owner.clock, this.timeline.now) + (isSend ? 0 : this.linkOf(transfer).overhead);
    owner.finish(transfer);
    owner.resume();
  }

  private linkOf({ owner, peer }: Transfer): Link {
    const { nodeOfRank } = this.scenario;
    return nodeOfRank[owner.rank] === nodeOfRank[peer.rank] ? this.within : this.between;
  }
}
