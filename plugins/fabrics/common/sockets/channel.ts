import { MpiError, Region, type Channel, type Doorbell, type FrameReceiver, type Job } from '../../../../core/index.js';
import { chooseHost, describeMachine, type Machine } from './addresses.js';
import { Connection, type Owner } from './connection.js';
import type { Address } from './dialer.js';
import { Listener } from './listener.js';
import { beatOf } from './liveness.js';
import { Poller } from './poller.js';
import { Credentials } from './proof.js';
import type { TcpSettings } from './settings.js';

/**
 * The wait between losing a peer and ending the job. The launcher may know the real cause, and should be the first to
 * tell it; and a peer that refuses a call may simply have finalized, in which case this rank is about to.
 */
const GRACE_MILLISECONDS = 1500;

/**
 * With one connection, reading it at once saves a system call for each message. Callers and timers get their turn
 * after this many reads, and keep the bell ringing until then.
 */
const DIRECT_READS = 7;

/** What a rank tells the others once it listens. */
interface Card extends Address {
  readonly key: string;
}

/** Once a rank closes its channel, its device is gone. */
const DISCARD: Required<FrameReceiver> = {
  receive: () => undefined,
  place: () => ({ target: Region.allocate(0), complete: () => undefined }),
};

async function exchange<T>(job: Job, own: T): Promise<T[]> {
  return (await job.exchange(JSON.stringify(own))).map((text) => JSON.parse(text) as T);
}

/** A listening socket, and a connection to each peer that this rank has exchanged frames with. */
export class TcpChannel implements Channel, Owner {
  readonly rank: number;
  readonly timeout: number;
  readonly fabric: string;
  readonly poller: Poller;
  readonly credentials: Credentials;
  readonly receiver: FrameReceiver;
  reading: Connection | undefined = undefined;
  private readonly listener: Listener;
  private readonly connections = new Map<number, Connection>();
  private sole: Connection | undefined = undefined;
  private directReads = 0;
  private cards: readonly Card[] = [];
  private closing = false;

  private constructor(
    private readonly job: Job,
    /** The address that this rank listens on. */
    readonly host: string,
    { timeout, fabric }: TcpSettings,
    device: FrameReceiver,
  ) {
    const bell = job.memory.doorbellOf(job.rank);
    if (bell.watch === undefined) {
      const problem = "This job's launcher cannot wake a rank for the network.";
      throw new MpiError(
        'MPI_ERR_OTHER',
        problem,
        'Choose the fabric with --fabric, or start it with mpiexec or srun.',
      );
    }
    this.rank = job.rank;
    this.timeout = timeout;
    this.fabric = fabric;
    this.poller = new Poller(bell as Required<Doorbell>);
    this.credentials = new Credentials(job.rank, job.secret());
    this.receiver = {
      receive: (peer, memory, at, bytes) => (this.closing ? DISCARD : device).receive(peer, memory, at, bytes),
      place: device.place && ((...frame) => (this.closing ? DISCARD : device).place!(...frame)),
    };
    this.listener = new Listener(
      host,
      this.poller,
      this.credentials,
      (peer, socket, welcome) =>
        (!this.closing || this.connections.has(peer)) && this.link(peer).answer(socket, welcome),
    );
    this.beat();
  }

  static async open(job: Job, settings: TcpSettings, receiver: FrameReceiver): Promise<TcpChannel> {
    const machines = await exchange<Machine>(job, describeMachine(settings));
    const channel = new TcpChannel(job, chooseHost(machines, job.rank, settings), settings, receiver);
    const { host, listener, credentials } = channel;
    channel.cards = await exchange<Card>(job, { host, port: listener.port, key: credentials.publicKey });
    credentials.publicKeys = channel.cards.map(({ key }) => key);
    return channel;
  }

  link(peer: number): Connection {
    let connection = this.connections.get(peer);
    if (connection === undefined) {
      connection = new Connection(this, peer, this.cards[peer]);
      this.sole = this.connections.size === 0 ? connection : undefined;
      this.connections.set(peer, connection);
    }
    return connection;
  }

  poll(): boolean {
    const { reading, sole } = this;
    if (reading !== undefined) {
      this.reading = undefined;
      reading.read();
      return true;
    }
    if (sole?.onlyReads && this.directReads++ < DIRECT_READS) return sole.read();
    this.directReads = 0;
    return this.poller.poll(0);
  }

  lost(peer: number, why: string): void {
    const { host, port } = this.cards[peer];
    this.fail(`Lost rank ${peer} at ${host} port ${port}: ${why}.`);
  }

  /** Ends the job, unless this rank closes its channel first: then it needs nothing more of any peer. */
  fail(reason: string): void {
    this.poller.after(GRACE_MILLISECONDS, () => this.closing || this.job.abort(1, reason));
  }

  /** Closing a socket with unread data would destroy what it has yet to deliver, so this waits for each peer. */
  close(): void {
    this.closing = true;
    const connections = [...this.connections.values()];
    for (const connection of connections) connection.leave();
    for (const connection of connections) while (!connection.over) this.poller.poll(-1);
    this.listener.close();
    this.poller.close();
  }

  private beat(): void {
    this.poller.after(beatOf(this.timeout) * 1000, () => this.beat());
    for (const connection of this.connections.values()) connection.checkLiveness();
  }
}
