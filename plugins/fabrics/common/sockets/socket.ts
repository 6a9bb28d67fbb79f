import { native } from '../../../../core/index.js';
import { addressBytes, familyOf } from './addresses.js';
import { CLOSE_ON_EXEC, must, NONBLOCKING, system } from './system.js';
import { ENDED, type Stream } from './wire.js';

const STREAM = 1;
const NO_SIGPIPE = 0x4000;
const MORE_FOLLOWS = 0x8000;
/** The kernel lowers it to `net.core.somaxconn`. */
const BACKLOG = 65_535;

const enum Level {
  Socket = 1,
  Tcp = 6,
}

const enum Option {
  NoDelay = 1,
  KeepIdle = 4,
  KeepInterval = 5,
  KeepCount = 6,
  KeepAlive = 9,
  Info = 11,
  UserTimeout = 18,
}

/** Where `tcpi_segs_in` lies in `struct tcp_info`. */
const SEGMENTS_IN_WORD = 35;

function socketAddress(host: string, port: number): Buffer {
  const bytes = addressBytes(host)!;
  const address = Buffer.alloc(bytes.length === 4 ? 16 : 28);
  address.writeUInt16LE(familyOf(host), 0);
  address.writeUInt16BE(port, 2);
  address.set(bytes, bytes.length === 4 ? 4 : 8);
  return address;
}

/** A TCP socket that never blocks. */
export class Socket implements Stream {
  /** The first error that it met, such as `ECONNRESET`. */
  error: string | undefined = undefined;
  private readonly calls = system();

  constructor(readonly descriptor: number) {}

  /** A socket for addresses like `host`. */
  static for(host: string): Socket {
    return new Socket(must(system().socket(familyOf(host), STREAM | NONBLOCKING | CLOSE_ON_EXEC, 0), 'open a socket'));
  }

  /** Listens on a free port, and returns it. */
  listen(host: string): number {
    const { calls, descriptor } = this;
    const address = socketAddress(host, 0);
    must(calls.bind(descriptor, address, address.length), `bind to ${host}`);
    must(calls.listen(descriptor, BACKLOG), `listen on ${host}`);
    must(calls.getsockname(descriptor, address, Int32Array.of(address.length)), 'find the port');
    return address.readUInt16BE(2);
  }

  /** The next caller, if there is one. */
  accept(): Socket | undefined {
    const descriptor = this.calls.accept(this.descriptor, null, null, NONBLOCKING | CLOSE_ON_EXEC);
    // Other errors belong to one caller. These would repeat for ever.
    if (descriptor < 0 && !['EMFILE', 'ENFILE', 'ENOMEM', 'ENOBUFS'].includes(native.lastError())) return undefined;
    return new Socket(must(descriptor, 'accept a connection'));
  }

  /** Starts to connect. False if that failed at once; a later failure shows in `read`. */
  connect(host: string, port: number): boolean {
    const address = socketAddress(host, port);
    return this.calls.connect(this.descriptor, address, address.length) === 0 || this.afterError() !== ENDED;
  }

  read(into: Uint8Array, at: number, length: number): number {
    const got = this.calls.recv(this.descriptor, at === 0 ? into : into.subarray(at), length, 0);
    return got > 0 ? got : got === 0 ? ENDED : this.afterError();
  }

  write(from: Uint8Array, at: number, length: number, more = false): number {
    const flags = more ? NO_SIGPIPE | MORE_FOLLOWS : NO_SIGPIPE;
    const taken = this.calls.send(this.descriptor, at === 0 ? from : from.subarray(at), length, flags);
    return taken >= 0 ? taken : this.afterError();
  }

  sendPromptly(): void {
    this.set(Level.Tcp, Option.NoDelay, 1);
  }

  /** Has the kernel probe the peer's kernel while the connection is idle, and give up after `count` probes. */
  keepAlive(seconds: number, count: number): void {
    this.set(Level.Socket, Option.KeepAlive, 1);
    this.set(Level.Tcp, Option.KeepIdle, seconds);
    this.set(Level.Tcp, Option.KeepInterval, seconds);
    this.set(Level.Tcp, Option.KeepCount, count);
  }

  /** Has the kernel give up on what it cannot deliver in so many seconds. 0 lifts the limit. */
  giveUpAfter(seconds: number): void {
    this.set(Level.Tcp, Option.UserTimeout, seconds * 1000);
  }

  /** How many segments have come, probes included; 0 if the kernel does not say. */
  segmentsReceived(): number {
    const info = new Uint32Array(SEGMENTS_IN_WORD + 1);
    this.calls.getsockopt(this.descriptor, Level.Tcp, Option.Info, info, Int32Array.of(info.byteLength));
    return info[SEGMENTS_IN_WORD];
  }

  close(): void {
    this.calls.close(this.descriptor);
  }

  private set(level: Level, option: Option, value: number): void {
    must(this.calls.setsockopt(this.descriptor, level, option, Int32Array.of(value), 4), 'set up a socket');
  }

  private afterError(): number {
    const error = native.lastError();
    if (error === 'EAGAIN' || error === 'EINTR' || error === 'EINPROGRESS') return 0;
    this.error ??= error;
    return ENDED;
  }
}
