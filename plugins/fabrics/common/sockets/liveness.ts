// Tells a silent machine from a busy rank, by listening to the peer's kernel and not to the rank.
//
// TCP_USER_TIMEOUT would not do on a working connection: Linux lets it expire while the peer's window is closed, which
// only means that the peer is computing. Instead, both kernels send keep-alive probes. A rank that polls has its own
// window open, so the peer's kernel either has data for it or is idle and probing: some segment always comes.
import type { Socket } from './socket.js';

/** The seconds between probes, and between looks at a connection. */
export function beatOf(timeout: number): number {
  return Math.max(Math.floor(timeout / 8), 1);
}

export function probeWhileIdle(socket: Socket, timeout: number): void {
  socket.keepAlive(beatOf(timeout), Math.ceil(timeout / beatOf(timeout)) + 1);
}

export class Liveness {
  private segments = 0;
  private silentBeats = 0;

  constructor(
    private readonly socket: Socket,
    private readonly timeout: number,
  ) {
    probeWhileIdle(socket, timeout);
  }

  /** Call once a beat. False if, by the next, the peer would have been silent for longer than the timeout. */
  check(): boolean {
    const segments = this.socket.segmentsReceived();
    this.silentBeats = segments === this.segments && segments !== 0 ? this.silentBeats + 1 : 0;
    this.segments = segments;
    return (this.silentBeats + 2) * beatOf(this.timeout) <= this.timeout;
  }
}
