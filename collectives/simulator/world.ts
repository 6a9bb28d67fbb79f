import { MpiError } from '../../core/index.js';
import { Budget } from './budget.js';
import { seededRandom } from './random.js';
import { SimulatedRank, type Transfer } from './rank.js';
import { Action, Recording } from './recording.js';
import type { Scenario } from './scenario.js';
import { ShuffledNetwork } from './shuffled-network.js';

const EXAMPLES = 4;

/** The ranks of one run, and the matching of their sends and receives. */
export class World {
  readonly budget = new Budget();
  readonly ranks: SimulatedRank[];
  readonly recording: Recording;
  bytesSent = 0;
  private readonly network: ShuffledNetwork;
  private readonly random: () => number;

  constructor(
    readonly name: string,
    readonly scenario: Scenario,
  ) {
    this.recording = new Recording(scenario.ranks);
    this.network = new ShuffledNetwork(scenario.seed);
    this.ranks = Array.from({ length: scenario.ranks }, (_, rank) => new SimulatedRank(this, rank));
    this.random = seededRandom(scenario.seed);
  }

  /** Full of noise, which serves as input data, and shows up any use of scratch that was never written. */
  allocate(bytes: number): Uint8Array {
    this.budget.allocated(bytes);
    const noise = new Uint8Array(bytes);
    for (let i = 0; i < bytes; i++) noise[i] = this.random() >>> 24;
    return noise;
  }

  post(transfer: Transfer): void {
    const { isSend, owner, peer } = transfer;
    this.budget.started(isSend);
    if (isSend) this.bytesSent += transfer.data.bytes;
    const sender = isSend ? owner : peer;
    const receiver = isSend ? peer : owner;
    const other = receiver.meet(transfer, sender.rank);
    transfer.message = other?.message ?? this.recording.addMessage(sender.rank, receiver.rank, transfer.data.bytes);
    if (other !== undefined) this.match(isSend ? transfer : other, isSend ? other : transfer);
    this.recording.add(owner.rank, isSend ? Action.Send : Action.Recv, transfer.message);
  }

  /** Runs the ranks' steps to their end, or says why they have none. */
  run(): void {
    this.network.run(this.ranks);
    const stuck = this.ranks.filter(({ steps, unfinished }) => steps !== undefined || unfinished > 0);
    if (stuck.length === 0) return;
    const waiting = this.ranks.flatMap(({ unmatched }) => [...unmatched.values()]);
    const unreceived = waiting.find(({ isSend, peer }) => isSend && peer.steps === undefined && peer.unfinished === 0);
    if (unreceived !== undefined) {
      const { owner, peer, data } = unreceived;
      owner.fault(`sends ${data.bytes} bytes that rank ${peer.rank} never receives`, 'Give every send a receive.');
    }
    const waits = waiting
      .slice(0, EXAMPLES)
      .map(
        ({ isSend, owner, peer }) => `rank ${owner.rank} waits to ${isSend ? 'send to' : 'receive from'} ${peer.rank}`,
      );
    const problem = `${this.name} deadlocks on ${stuck.length} of ${this.ranks.length} ranks: ${waits.join(', ')}.`;
    const remedy = 'Give every receive a send, and start it before waiting, since a send may wait for its receive.';
    throw new MpiError('MPI_ERR_OTHER', problem, remedy, { call: 'simulate' });
  }

  private match(send: Transfer, recv: Transfer): void {
    const sent = send.data.bytes;
    const expected = recv.data.bytes;
    if (sent !== expected) {
      const problem = `sends ${sent} bytes where rank ${recv.owner.rank} expects ${expected}`;
      send.owner.fault(problem, 'Make the sizes agree.', sent > expected ? 'MPI_ERR_TRUNCATE' : 'MPI_ERR_COUNT');
    }
    send.match = recv;
    recv.match = send;
    this.network.matched(send);
  }
}
