import { ANY_SOURCE } from '../constants.js';
import type { ToolMail } from '../contracts/inspector.js';
import type { Port } from '../messaging/port.js';
import type { Task } from '../progress/engine.js';
import type { Listener, Request } from '../requests/request.js';
import type { RecvRequest } from '../requests/transfers.js';
import { encodeValue } from '../values/codec.js';
import { receivedValue } from '../values/received.js';

/** One tool's values, under a tag of their own in the world's collective context. */
export class Mail<T> implements ToolMail<T>, Listener, Task {
  /** How many of the engine's completions were those of this mail. */
  completions = 0;
  private next!: RecvRequest;

  constructor(
    private readonly port: Port,
    private readonly tag: number,
    private readonly receive: (from: number, value: T) => void,
  ) {
    this.listen();
  }

  send(to: number, value: T): void {
    this.track(this.port.startSend(encodeValue(value, 'mail'), to, this.tag, 'standard'));
  }

  completed(request: Request<unknown>): void {
    this.completions++;
    if (request === this.next) this.port.engine.defer(this);
  }

  run(): void {
    const letter = this.next;
    this.listen();
    this.port.engine.stalls?.hasten();
    this.receive(letter.sender, receivedValue(letter, 'mail') as T);
  }

  private listen(): void {
    this.track((this.next = this.port.startRecv(undefined, ANY_SOURCE, this.tag, 'mail')));
  }

  private track(request: Request): void {
    if (request.done) this.completed(request);
    else request.listener = this;
  }
}
