import { Greeting, say } from './greeting.js';
import { probeWhileIdle } from './liveness.js';
import type { Poller, Timer } from './poller.js';
import { bearsMark, CHALLENGE_BYTES, WELCOME_BYTES, type Credentials } from './proof.js';
import { Socket } from './socket.js';

const FIRST_PAUSE = 10;
const LONGEST_PAUSE = 1000;

/** Where a rank listens. */
export interface Address {
  readonly host: string;
  readonly port: number;
}

/** What the connections of a channel share. */
export interface Site {
  readonly poller: Poller;
  readonly credentials: Credentials;
  /** In seconds. */
  readonly timeout: number;
}

export interface Caller {
  readonly peer: number;
  readonly address: Address;
  connected(socket: Socket): void;
  unreachable(why: string): void;
}

/** Calls a peer until it answers. A peer hangs up if its own call takes precedence, or if this rank was slow. */
export class Dialer {
  private socket: Socket | undefined = undefined;
  private pause: Timer | undefined = undefined;
  /** Only pauses count towards the timeout, and not the time that either rank spends computing. */
  private paused = 0;

  constructor(
    private readonly site: Site,
    private readonly caller: Caller,
  ) {}

  dial(): void {
    const { host, port } = this.caller.address;
    const socket = (this.socket = Socket.for(host));
    probeWhileIdle(socket, this.site.timeout);
    socket.giveUpAfter(this.site.timeout);
    if (!socket.connect(host, port)) return this.failed(socket);
    this.expect(socket, CHALLENGE_BYTES, (challenge) => this.respond(socket, challenge));
  }

  stop(): void {
    const { socket, site } = this;
    site.poller.cancel(this.pause);
    this.socket = undefined;
    if (socket === undefined) return;
    site.poller.remove(socket.descriptor);
    socket.close();
  }

  private respond(socket: Socket, challenge: Buffer): void {
    if (!bearsMark(challenge)) return this.giveUp('what listens there is not this version of tsmpi');
    const proof = this.site.credentials.respond(this.caller.peer, challenge);
    if (!say(socket, proof.response)) return this.failed(socket);
    this.expect(socket, WELCOME_BYTES, (welcome) => {
      if (!proof.isWelcome(welcome)) return this.giveUp('what listens there does not know the secret');
      this.socket = undefined;
      socket.giveUpAfter(0);
      this.caller.connected(socket);
    });
  }

  private expect(socket: Socket, bytes: number, then: (bytes: Buffer) => void): void {
    const greeting = new Greeting(bytes);
    const ready = (): void => {
      if (!greeting.read(socket)) this.failed(socket);
      else if (greeting.whole) then(greeting.bytes);
    };
    this.site.poller.add(socket.descriptor, { ready });
  }

  private failed({ error }: Socket): void {
    if (error !== undefined && error !== 'ECONNRESET' && error !== 'EPIPE')
      return this.giveUp(`the call failed (${error})`);
    if (this.paused >= this.site.timeout * 1000) return this.giveUp('it hangs up on every call');
    this.stop();
    const pause = Math.min(FIRST_PAUSE + this.paused, LONGEST_PAUSE) * (0.5 + Math.random() / 2);
    this.paused += pause;
    this.pause = this.site.poller.after(pause, () => this.dial());
  }

  private giveUp(why: string): void {
    this.stop();
    this.caller.unreachable(why);
  }
}
