import type { Poller, Timer } from '../common/sockets/poller.js';
import type { Port } from './port.js';

/** In milliseconds. Naps double for as long as nothing happens. */
const SHORTEST_NAP = 0.125;
const LONGEST_NAP = 8;
/** Some providers leave their descriptor readable for good. After this many false alarms in a row, naps replace it. */
const MOST_FALSE_ALARMS = 10_000;

/** Sees to it that the rank's bell rings when the provider may have work: by its descriptor, or else after a nap. */
export class Waker {
  private descriptor: number | undefined;
  private falseAlarms = 0;
  private nap: Timer | undefined = undefined;
  private napLength = SHORTEST_NAP;

  constructor(
    private readonly port: Port,
    private readonly poller: Poller,
  ) {
    this.descriptor = port.descriptor;
    if (this.descriptor !== undefined) poller.add(this.descriptor, { ready: () => void this.falseAlarms++ });
  }

  /** Call after a poll that found work. */
  worked(): void {
    this.falseAlarms = 0;
    if (this.napLength > 2 * SHORTEST_NAP) {
      this.poller.cancel(this.nap);
      this.nap = undefined;
      this.napLength = SHORTEST_NAP;
      this.soon();
    }
    this.napLength = SHORTEST_NAP;
    if (this.descriptor === undefined) this.soon();
  }

  /** Call after a poll that found none. */
  idle(): void {
    if (this.falseAlarms > MOST_FALSE_ALARMS) this.dropDescriptor();
    if (this.descriptor === undefined || !this.port.maySleep()) this.soon();
  }

  /** Wakes the rank after a nap, for work that no descriptor will announce. */
  soon(): void {
    this.nap ??= this.poller.after(this.napLength, () => {
      this.nap = undefined;
      this.napLength = Math.min(2 * this.napLength, LONGEST_NAP);
    });
  }

  dropDescriptor(): void {
    if (this.descriptor !== undefined) this.poller.remove(this.descriptor);
    this.descriptor = undefined;
  }
}
