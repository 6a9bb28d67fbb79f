import type { FrameReceiver, Memory, PayloadTarget } from '../../../../core/index.js';
import { bytesOf, ENDED, GOODBYE, MAX_FRAME, MAX_PAYLOAD, PREFIX_BYTES, spanOf, type Stream } from './wire.js';

/** That a stream gave something, or nothing yet, or else why it will give no more. */
type Flow = 'open' | 'idle' | 'goodbye' | 'ended' | 'malformed';

/** Cuts the stream from one peer into frames. */
export class FrameReader {
  /** The bytes that have been read and not yet handed on. */
  private start = 0;
  private end = 0;
  /** The payload that is arriving. */
  private landing: PayloadTarget | undefined = undefined;
  private payloadBytes = 0;
  private landed = 0;

  constructor(
    private readonly memory: Memory,
    private readonly peer: number,
    private readonly receiver: FrameReceiver,
  ) {}

  /** Reads once, and hands on what is complete. If the receiver throws, the next call goes on after that frame. */
  read(stream: Pick<Stream, 'read'>): Flow {
    const got = this.fill(stream);
    const flow = this.parse();
    if (flow !== 'open' || got > 0) return flow;
    return got === ENDED ? 'ended' : 'idle';
  }

  private fill(stream: Pick<Stream, 'read'>): number {
    const { landing, landed } = this;
    const wanted = landing?.target.dense ? Math.min(landing.target.bytes, this.payloadBytes) - landed : 0;
    if (wanted > 0 && this.start === this.end) {
      const got = stream.read(bytesOf(landing!.target, landed, wanted), 0, wanted);
      if (got > 0) this.landed += got;
      return got;
    }
    const { u8 } = this.memory;
    if (this.start === this.end || u8.length - this.start < spanOf(MAX_FRAME)) this.moveToFront();
    const got = this.end < u8.length ? stream.read(u8, this.end, u8.length - this.end) : 0;
    if (got > 0) this.end += got;
    return got;
  }

  private parse(): Flow {
    const { memory, receiver, peer } = this;
    while ((this.landing === undefined || this.land(this.landing)) && this.end - this.start >= PREFIX_BYTES) {
      const at = this.start + PREFIX_BYTES;
      const bytes = memory.i32[(at >> 2) - 2];
      const payloadBytes = memory.i32[(at >> 2) - 1];
      if (bytes === GOODBYE && payloadBytes === GOODBYE) return 'goodbye';
      if (bytes < 1 || bytes > MAX_FRAME || payloadBytes < 0 || payloadBytes > MAX_PAYLOAD) return 'malformed';
      if (payloadBytes > 0 && receiver.place === undefined) return 'malformed';
      if (this.end - this.start < spanOf(bytes)) break;
      this.start += spanOf(bytes);
      if (payloadBytes === 0) receiver.receive(peer, memory, at, bytes);
      else {
        this.landing = receiver.place!(peer, memory, at, bytes, payloadBytes);
        this.payloadBytes = payloadBytes;
        this.landed = 0;
      }
    }
    return 'open';
  }

  /** Moves what the buffer holds of a payload into place, and says whether all of it has come. */
  private land(landing: PayloadTarget): boolean {
    const { target } = landing;
    const held = Math.min(this.end - this.start, this.payloadBytes - this.landed);
    const fitting = Math.min(held, target.bytes - this.landed);
    if (fitting > 0) target.unpack(this.landed, fitting, this.memory, this.start);
    this.start += held;
    this.landed += held;
    if (this.landed < this.payloadBytes) return false;
    if (this.start % 8 !== 0) this.moveToFront();
    this.landing = undefined;
    landing.complete();
    return true;
  }

  private moveToFront(): void {
    if (this.start < this.end) this.memory.u8.copyWithin(0, this.start, this.end);
    this.end -= this.start;
    this.start = 0;
  }
}
