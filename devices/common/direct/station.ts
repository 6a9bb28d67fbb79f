import {
  setting,
  type DeviceContext,
  type Doorbell,
  type Memory,
  type Placement,
  type SendOperation,
} from '../../../core/index.js';
import type { FlowSettings } from '../flow-control.js';
import { Station } from '../station.js';
import type { DirectConnection } from './connection.js';
import { Staging, type StagingOwner } from './staging.js';
import { APART, SymmetricHeap } from './symmetric-heap.js';
import { SystemBuffers } from './system-buffers.js';
import { WINDOW_HEADER, WindowReader, WindowWriter } from './window.js';

/** Larger than the cache of a core, for the reason that the rings of shm are. */
const LARGEST_WINDOW = 2 * 2 ** 20;
const SMALLEST_WINDOW = 2 * APART * 4;
/** A send that finds the system buffers full polls at most this often for acknowledgements that free some. */
const RECLAIM_POLLS = 1024;

export const stagingSize = setting.bytes({
  help: "The memory of a rank's incoming staging windows; each peer's gets from 1k to 2m of it.",
  default: 4 * 2 ** 20,
  min: SMALLEST_WINDOW,
  max: 2 ** 28,
});

interface DirectSettings extends FlowSettings {
  readonly stagingSize: number;
  readonly bufferMax: number;
  readonly bufferTotal: number;
}

/** The priority of a device that addresses its peers' memory: below any other, so that it serves only when chosen. */
export function directPriority(placement: Placement, a: number, b: number): number {
  return placement.sharesMemory(a, b) ? 0.5 : 0;
}

/** An endpoint whose ranks read and write each other's memory. */
export abstract class DirectStation<C extends DirectConnection = DirectConnection> extends Station<C> {
  readonly oneSided = { direct: true };
  readonly buffers: SystemBuffers;
  readonly bufferMax: number;
  /** The doorbells of all ranks that share the memory. */
  readonly bells: readonly Doorbell[];
  private readonly credits: SymmetricHeap;
  private readonly windows: SymmetricHeap;
  private readonly windowBytes: number;

  constructor(context: DeviceContext, device: string, settings: DirectSettings) {
    super(context, device, settings);
    const { job } = context;
    const { ranks } = job.memory;
    const share = Math.floor(settings.stagingSize / ranks.length / SMALLEST_WINDOW) * SMALLEST_WINDOW;
    this.windowBytes = WINDOW_HEADER + Math.min(Math.max(share, SMALLEST_WINDOW), LARGEST_WINDOW);
    this.windows = new SymmetricHeap(job, `${device} windows`, ranks.length * this.windowBytes);
    this.credits = new SymmetricHeap(job, `${device} credits`, ranks.length * 4);
    this.bufferMax = Math.min(settings.bufferMax, settings.bufferTotal);
    this.buffers = new SystemBuffers(job, device, this.bufferMax > 0 ? settings.bufferTotal : 0);
    this.bells = ranks.map((rank) => job.memory.doorbellOf(rank));
  }

  override send(send: SendOperation): void {
    const { bytes } = send.data;
    if (bytes > 0 && bytes <= this.bufferMax) {
      let polls = 0;
      while (polls < RECLAIM_POLLS && !this.buffers.fits(bytes) && this.poll()) polls++;
    }
    super.send(send);
  }

  /** The word in which a sender collects the credit that a receiver returns. */
  creditWord(sender: number, receiver: number): Int32Array {
    const place = this.credits.placeOf(receiver);
    return this.credits.of(sender).i32.subarray(place, place + 1);
  }

  openStaging(owner: StagingOwner): Staging {
    const { rank, memory } = this.context.job;
    const bell = memory.doorbellOf(owner.peer);
    const writer = new WindowWriter(this.window(rank, owner.peer), bell);
    return new Staging(owner, writer, new WindowReader(this.window(owner.peer, rank), bell));
  }

  private window(from: number, to: number): Memory {
    return this.windows.part(to, this.windows.placeOf(from) * this.windowBytes, this.windowBytes);
  }
}
