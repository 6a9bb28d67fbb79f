import { Greeting, say } from './greeting.js';
import type { Poller, Timer } from './poller.js';
import { bearsMark, newChallenge, RESPONSE_BYTES, type Credentials } from './proof.js';
import { Socket } from './socket.js';

/** Beyond this many callers that have yet to prove themselves, the oldest is dropped. A rank would call again. */
const MOST_STRANGERS = 128;
const PROOF_MILLISECONDS = 3000;

interface Stranger {
  readonly socket: Socket;
  readonly challenge: Buffer;
  readonly response: Greeting;
  readonly deadline: Timer;
}

/** Takes over the socket of a rank that has proved itself, or returns false. */
type Admit = (peer: number, socket: Socket, welcome: Buffer) => boolean;

/** Accepts connections, and hangs up on any caller that does not prove to be a rank of the job. */
export class Listener {
  readonly port: number;
  private readonly socket: Socket;
  private readonly strangers = new Set<Stranger>();

  constructor(
    host: string,
    private readonly poller: Poller,
    private readonly credentials: Credentials,
    private readonly admit: Admit,
  ) {
    this.socket = Socket.for(host);
    this.port = this.socket.listen(host);
    poller.add(this.socket.descriptor, { ready: () => this.accept() });
  }

  close(): void {
    for (const stranger of this.strangers) this.drop(stranger);
    this.poller.remove(this.socket.descriptor);
    this.socket.close();
  }

  private accept(): void {
    const socket = this.socket.accept();
    if (socket === undefined) return;
    const [oldest] = this.strangers;
    if (this.strangers.size === MOST_STRANGERS) this.drop(oldest);
    const stranger: Stranger = {
      socket,
      challenge: newChallenge(),
      response: new Greeting(RESPONSE_BYTES),
      deadline: this.poller.after(PROOF_MILLISECONDS, () => this.hear(stranger, true)),
    };
    this.strangers.add(stranger);
    this.poller.add(socket.descriptor, { ready: () => this.hear(stranger, false) });
    if (!say(socket, stranger.challenge)) this.drop(stranger);
  }

  private hear(stranger: Stranger, lastChance: boolean): void {
    const { socket, challenge, response } = stranger;
    const plausible = response.read(socket) && bearsMark(response.bytes);
    if (plausible && !response.whole && !lastChance) return;
    const proved = plausible && response.whole ? this.credentials.verify(challenge, response.bytes) : undefined;
    if (proved !== undefined && this.admit(proved.peer, socket, proved.welcome)) this.forget(stranger);
    else this.drop(stranger);
  }

  private drop(stranger: Stranger): void {
    this.forget(stranger);
    this.poller.remove(stranger.socket.descriptor);
    stranger.socket.close();
  }

  private forget(stranger: Stranger): void {
    this.strangers.delete(stranger);
    this.poller.cancel(stranger.deadline);
  }
}
