// The LogGP model. A message takes o of its sender's processor, holds the outgoing port for g + n·G, flies for L, holds
// the incoming port likewise, and takes o of its receiver's processor. The two ports work as a pipeline, so an
// unhindered message takes 2o + L + n·G. Nothing between the ports is ever congested.
import { Action, kindOf, operandOf, type Recording } from './recording.js';
import type { Scenario } from './scenario.js';
import { Timeline } from './timeline.js';

/** What can happen to a message. An event is one number: the message's, times `Stage.Count`, and one of these. */
const enum Stage {
  Leave,
  Land,
  Sent,
  Received,
  Count,
}
const NOT_YET = -1;

interface Link {
  readonly latency: number;
  readonly overhead: number;
  readonly gap: number;
  readonly bandwidth: number;
  readonly eagerLimit: number;
  readonly portOfRank: Int32Array;
  /** When each port is next free. */
  readonly outgoing: Float64Array;
  readonly incoming: Float64Array;
}

function portsOf(portOfRank: Int32Array): Pick<Link, 'portOfRank' | 'outgoing' | 'incoming'> {
  return { portOfRank, outgoing: new Float64Array(portOfRank.length), incoming: new Float64Array(portOfRank.length) };
}

/** Holds a port from when it is next free, and returns that time. */
function occupy(ports: Float64Array, port: number, now: number, duration: number): number {
  const start = Math.max(now, ports[port]);
  ports[port] = start + duration;
  return start;
}

/** Plays a recorded call on a machine. */
export class LogGpReplay {
  mostUnfinished = 0;
  private allUnfinished = 0;
  private readonly timeline = new Timeline();
  private readonly between: Link;
  private readonly within: Link;
  /** By rank: the time up to which its processor is busy, its next action, and its unfinished transfers. */
  private readonly clocks: Float64Array;
  private readonly positions: Int32Array;
  private readonly unfinished: Int32Array;
  /** By message, when the first of its two ends was ready. An eager send is ready when it has landed. */
  private readonly firstReady: Float64Array;

  constructor(
    private readonly scenario: Scenario,
    private readonly recording: Recording,
  ) {
    const { machine, ranks } = scenario;
    const { latency, overhead, gap, bandwidth, eagerLimit } = machine;
    const nodeOfRank = Int32Array.from(scenario.nodeOfRank);
    this.between = { latency, overhead, gap, bandwidth, eagerLimit, ...portsOf(nodeOfRank) };
    this.within = {
      latency: machine.nodeLatency,
      overhead: machine.nodeOverhead,
      gap: machine.nodeGap,
      bandwidth: machine.nodeBandwidth,
      eagerLimit: machine.nodeEagerLimit,
      ...portsOf(nodeOfRank.map((_, rank) => rank)),
    };
    this.clocks = new Float64Array(ranks);
    this.positions = recording.starts();
    this.unfinished = new Int32Array(ranks);
    this.firstReady = new Float64Array(recording.messages).fill(NOT_YET);
  }

  /** Returns the time at which the last rank leaves. */
  run(): number {
    const { timeline, recording } = this;
    for (let rank = 0; rank < recording.ranks; rank++) this.resume(rank);
    while (!timeline.isEmpty) {
      const event = timeline.take();
      const kind: Stage = event % Stage.Count;
      const message = (event - kind) / Stage.Count;
      if (kind === Stage.Leave) this.leave(message);
      else if (kind === Stage.Land) this.land(message);
      else if (kind === Stage.Sent) this.finish(recording.senders[message], 0);
      else this.finish(recording.receivers[message], this.linkOf(message).overhead);
    }
    return this.clocks.reduce((latest, clock) => Math.max(latest, clock));
  }

  /** Takes a rank's actions until it has to wait. */
  private resume(rank: number): void {
    const { recording, clocks, positions } = this;
    for (; ; positions[rank] = recording.after(positions[rank])) {
      const action = recording.actionAt(positions[rank]);
      const kind = kindOf(action);
      const operand = operandOf(action);
      if (kind === Action.End || (kind === Action.Wait && this.unfinished[rank] > operand)) return;
      if (kind === Action.Send || kind === Action.Recv) this.start(rank, operand, kind === Action.Send);
      else if (kind === Action.Copy) clocks[rank] += recording.bytesOf(operand) / this.scenario.machine.copyRate;
      else if (kind === Action.Combine) clocks[rank] += recording.bytesOf(operand) / this.scenario.machine.combineRate;
    }
  }

  private start(rank: number, message: number, isSend: boolean): void {
    this.unfinished[rank]++;
    if (++this.allUnfinished > this.mostUnfinished) this.mostUnfinished = this.allUnfinished;
    const { latency, overhead, eagerLimit } = this.linkOf(message);
    if (isSend) this.clocks[rank] += overhead;
    const time = this.clocks[rank];
    if (this.recording.sizes[message] <= eagerLimit) {
      return isSend ? this.schedule(time, message, Stage.Leave) : this.readyToReceive(message, time);
    }
    const other = this.firstReady[message];
    if (other === NOT_YET) this.firstReady[message] = time;
    else
      this.schedule(Math.max((isSend ? time : other) + latency, isSend ? other : time) + latency, message, Stage.Leave);
  }

  private leave(message: number): void {
    const { outgoing, portOfRank, gap, bandwidth, latency } = this.linkOf(message);
    const streaming = this.recording.sizes[message] / bandwidth;
    const start = occupy(outgoing, portOfRank[this.recording.senders[message]], this.timeline.now, gap + streaming);
    this.schedule(start + latency, message, Stage.Land);
    this.schedule(start + streaming, message, Stage.Sent);
  }

  private land(message: number): void {
    const { incoming, portOfRank, gap, bandwidth } = this.linkOf(message);
    const streaming = this.recording.sizes[message] / bandwidth;
    const start = occupy(incoming, portOfRank[this.recording.receivers[message]], this.timeline.now, gap + streaming);
    this.readyToReceive(message, start + streaming);
  }

  /** A receive finishes when it has been started and its bytes have landed. This is told of both. */
  private readyToReceive(message: number, time: number): void {
    const other = this.firstReady[message];
    if (other === NOT_YET) this.firstReady[message] = time;
    else this.schedule(Math.max(time, other), message, Stage.Received);
  }

  private finish(rank: number, overhead: number): void {
    this.clocks[rank] = Math.max(this.clocks[rank], this.timeline.now) + overhead;
    this.unfinished[rank]--;
    this.allUnfinished--;
    this.resume(rank);
  }

  private schedule(time: number, message: number, kind: Stage): void {
    this.timeline.schedule(time, message * Stage.Count + kind);
  }

  private linkOf(message: number): Link {
    const { senders, receivers } = this.recording;
    const nodeOfRank = this.between.portOfRank;
    return nodeOfRank[senders[message]] === nodeOfRank[receivers[message]] ? this.within : this.between;
  }
}
