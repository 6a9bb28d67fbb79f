import { performance } from 'node:perf_hooks';
import type { Endpoint } from '../contracts/device.js';
import type { Doorbell } from '../contracts/launcher.js';
import type { DeviceWindow, WindowTarget } from '../contracts/one-sided.js';
import { MpiError } from '../errors.js';
import type { Engine } from '../progress/engine.js';
import { TIMED } from '../progress/stalls.js';
import { Control, memoryBarrier, plainAccesses } from './control.js';
import { gather, type Blueprint } from './blueprint.js';
import { DirectTarget } from './direct-target.js';
import { DynamicExposure, FixedExposure, type Exposure } from './exposure.js';
import { FenceBarrier } from './fence-barrier.js';
import { Courier } from './messages/courier.js';
import { Shortcut } from './shortcut.js';

/** A rank that only flushes direct operations still polls this often, or a loop of them could wait for ever. */
const FLUSHES_PER_POLL = 64;
/** In milliseconds. A sleep that begins just before a deadline lasts its full length. */
const LONGEST_OVERRUN = 50;

/** Blocks until a condition holds or the time is up. */
export function waitAtMost(engine: Engine, condition: () => boolean, milliseconds = Infinity): void {
  if (milliseconds === Infinity) return engine.waitUntil(condition);
  const deadline = performance.now() + milliseconds;
  const goal = {
    get done(): boolean {
      return condition() || performance.now() >= deadline;
    },
  };
  engine.wait(goal, Math.min(milliseconds, LONGEST_OVERRUN), TIMED);
}

/** How this rank reaches each part of one window: directly, by a device's own way, or by messages. */
export class Routes {
  readonly exposure: Exposure;
  readonly control: Control;
  readonly shortcuts: readonly (Shortcut | undefined)[];
  /** Where the ranks meet in a fence. */
  readonly meeting: { barrier(): void };
  /** The failure of an operation that had already returned, until a call reports it. */
  failure: MpiError | undefined = undefined;
  private readonly engine: Engine;
  private readonly direct: readonly (DirectTarget | undefined)[];
  private readonly targets: (WindowTarget | undefined)[];
  /** The targets in use whose operations may be unfinished. */
  private readonly indirect: WindowTarget[] = [];
  private readonly devices: readonly (DeviceWindow | undefined)[];
  private readonly courier: Courier | undefined;
  private untilPoll = 0;

  constructor(blueprint: Blueprint) {
    const { comm, parts } = blueprint;
    const { port } = comm.collective;
    const { engine, job, interrupts } = port.runtime;
    const bellOf = (rank: number): Doorbell => job.memory.doorbellOf(comm.group.members[rank]);
    const controls = parts.map(({ control }, rank) => control && new Control(control, comm.size, rank, bellOf));
    const exposures = parts.map(({ data }) => data && new FixedExposure(data));
    this.engine = engine;
    this.control = controls[comm.rank]!;
    this.exposure = exposures[comm.rank] ?? new DynamicExposure();
    this.direct = controls.map(
      (control, rank) => control && new DirectTarget(engine, comm.rank, exposures[rank] ?? this.exposure, control),
    );
    this.targets = parts.map(() => undefined);
    // Only if every part is offered to this rank, and its own to all, can no packet come.
    const own = parts[comm.rank].data;
    const allDirect = controls.every(Boolean) && (comm.size === 1 || job.memory.owns(own!.buffer));
    this.courier = allDirect ? undefined : new Courier(port, this.exposure, this.control, this.fail);
    this.meeting = allDirect && blueprint.uniform ? new FenceBarrier(engine, comm.rank, controls as Control[]) : comm;
    // Others now depend on this rank's progress, also while it computes.
    if (!allDirect && interrupts.possible) interrupts.start();
    this.devices = this.openDevices(blueprint);
    // A shortcut would overtake the accumulates that a device holds back, even those to this rank itself.
    this.shortcuts = parts.map(({ data, unit }, rank) =>
      data === undefined || this.devices[rank] !== undefined ? undefined : new Shortcut(data, unit, controls[rank]!),
    );
    if (blueprint.devicesOpen) gather(comm, [], 'Win');
  }

  readonly fail = (error?: MpiError): void => {
    this.failure ??= error;
  };

  target(rank: number): WindowTarget {
    return this.targets[rank] ?? this.connect(rank);
  }

  /** Completes the operations on one rank, at this end and perhaps at that. */
  complete(rank: number, remotely: boolean): void {
    const target = this.targets[rank];
    if (target !== undefined && target !== this.direct[rank]) this.settle([target], remotely);
    this.order();
  }

  completeAll(remotely: boolean): void {
    if (this.indirect.length > 0) this.settle(this.indirect, remotely);
    this.order();
  }

  /** Throws the failure that has not been reported, if there is one. */
  report(call: string): void {
    if (this.failure !== undefined) this.throwFailure(this.failure, call);
  }

  /** Completes the operations on the parts that this rank can address. */
  order(): void {
    if (plainAccesses.unordered) memoryBarrier();
    plainAccesses.unordered = false;
    if (--this.untilPoll <= 0) this.pollInTurn();
  }

  close(): void {
    this.courier?.close();
    for (const device of new Set(this.devices)) device?.close?.();
  }

  private pollInTurn(): void {
    this.untilPoll = this.courier === undefined ? FLUSHES_PER_POLL : 1;
    this.engine.poll();
  }

  private throwFailure(failure: MpiError, call: string): never {
    this.failure = undefined;
    throw new MpiError(failure.code, failure.problem, failure.remedy, { call });
  }

  private settle(targets: readonly WindowTarget[], remotely: boolean): void {
    for (const target of targets) target.flush?.();
    for (const target of targets) {
      if (!target.isComplete(remotely)) this.engine.waitUntil(() => target.isComplete(remotely));
    }
  }

  private generic(rank: number): WindowTarget {
    return this.direct[rank] ?? this.courier!.target(rank);
  }

  private connect(rank: number): WindowTarget {
    const target = this.devices[rank]?.target(rank) ?? this.generic(rank);
    if (target !== this.direct[rank]) this.indirect.push(target);
    return (this.targets[rank] = target);
  }

  private openDevices({ comm, parts, numbers, uniform }: Blueprint): (DeviceWindow | undefined)[] {
    const { rank, group } = comm;
    const opened = new Map<Endpoint, DeviceWindow | undefined>();
    const sole = uniform && comm.size > 1;
    return group.members.map((_, other) => {
      if (other === rank && !sole) return undefined;
      const endpoint = comm.port.runtime.endpoints[group.members[other === rank ? (rank + 1) % comm.size : other]];
      if (!opened.has(endpoint)) {
        const device = endpoint.oneSided?.open?.({
          rank,
          peers: group.members,
          numbers,
          local: parts[rank].data,
          sole,
          generic: (target) => this.generic(target),
          waitUntil: (condition, milliseconds) => waitAtMost(this.engine, condition, milliseconds),
        });
        opened.set(endpoint, device);
      }
      return opened.get(endpoint);
    });
  }
}
