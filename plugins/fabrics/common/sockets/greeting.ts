import type { Socket } from './socket.js';
import { ENDED } from './wire.js';

/** One step of the proof, as it arrives. It reads no further than its own end, so frames stay in the socket. */
export class Greeting {
  private readonly buffer: Buffer;
  private length = 0;

  constructor(bytes: number) {
    this.buffer = Buffer.alloc(bytes);
  }

  get bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  get whole(): boolean {
    return this.length === this.buffer.length;
  }

  /** False if the connection has ended. */
  read(socket: Socket): boolean {
    const got = socket.read(this.buffer, this.length, this.buffer.length - this.length);
    if (got !== ENDED) this.length += got;
    return got !== ENDED;
  }
}

/** A new socket has room for a step of the proof, so a short write means that the connection has ended. */
export function say(socket: Socket, bytes: Buffer): boolean {
  return socket.write(bytes, 0, bytes.length) === bytes.length;
}
