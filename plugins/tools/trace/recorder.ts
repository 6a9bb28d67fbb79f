// Turns a rank's calls and events into records.
import { ANY_SOURCE, ANY_TAG, Request, type Inspector } from '../../../core/index.js';
import type { InterceptedCall, MpiEvent } from '../../../core/index.js';
import { traitsOf, type CallTraits, type TargetKind } from './calls.js';
import { now } from './clock.js';
import { ABSENT, Kind, RECORD_BYTES } from './records.js';
import { Scopes, type Scope } from './scopes.js';
import { LONG_CALL, Sites, type SourceMode } from './sites.js';
import type { Spool } from './spool.js';

/** The least time between two records, in microseconds. It keeps their order when a viewer rounds to nanoseconds. */
const TICK = 0.004;
/** Polls that find nothing and are no further apart than this, in microseconds, become one call. */
const POLL_GAP = 20;

interface Callee extends CallTraits {
  name: number;
  categoryName: number;
}

/** What a wait inherits from the call that started its request. */
interface Origin {
  site: number;
  on: number;
  peer: number;
  tag: number;
}

const NO_ORIGIN: Origin = { site: 0, on: 0, peer: ABSENT, tag: ABSENT };

export class Recorder {
  private readonly callees: Record<TargetKind, Map<string, Callee>>;
  private readonly scopes: Scopes;
  private readonly sites: Sites;
  private readonly origins = new WeakMap<object, Origin>();
  private readonly awaited = new Set<Request<unknown>>();
  /** For each device and step: its name, and the last call that took it. */
  private readonly steps = new Map<string, Map<string, { name: number; call: number }>>();
  private state: 'computing' | 'calling' | 'awaiting' = 'computing';
  /** The call in progress, if its line is a borrowed one. */
  private borrower: { call: InterceptedCall; key: number } | undefined = undefined;
  private calls = 0;
  private time = 0;
  /** The last poll that found nothing, and the number of records after it. */
  private idle = { key: 0, count: -1, repeats: 0 };

  constructor(
    private readonly spool: Spool,
    private readonly inspector: Inspector,
    private readonly settings: { sources: SourceMode; limit: number },
  ) {
    this.callees = { communicator: new Map(), window: new Map(), file: new Map(), none: new Map() };
    this.scopes = new Scopes(inspector);
    this.sites = new Sites(spool, settings.sources);
  }

  around(call: InterceptedCall, proceed: () => unknown): unknown {
    const { spool } = this;
    if (spool.count * RECORD_BYTES >= this.settings.limit) spool.giveUp('its records reached trace.limit');
    if (spool.closed) return proceed();
    if (call.name === 'then') return this.await(call.target as Request<unknown>, proceed);
    const scope = this.scopes.of(call);
    const callee = this.calleeOf(call.name, scope.kind);
    if (callee.trivial) return proceed();
    if (this.state === 'calling') return this.nested(call, callee, scope, proceed);

    const origin = this.originOf(call, callee, scope);
    const key = Math.imul(Math.imul(callee.name, 65599) + (origin.peer | 0), 65599) ^ origin.tag;
    this.leaveAwait();
    const before = now();
    const { idle } = this;
    const folds = idle.key === key && idle.count === spool.count && before - this.time < POLL_GAP && spool.retract();
    const start = folds ? before : this.enter(call, callee, scope, origin, key, before);
    const count = spool.count;
    let error = 0;
    this.state = 'calling';
    if (!folds && origin.site < 0) this.borrower = { call, key };
    try {
      const result = proceed();
      if (result instanceof Request) this.origins.set(result, origin);
      else if (typeof call.target === 'function') this.scopes.adopt(result, scope);
      return result;
    } catch (thrown) {
      error = spool.idOf(String((thrown as { code?: unknown })?.code ?? (thrown as Error)?.name));
      throw thrown;
    } finally {
      const end = this.stamp(now());
      const isIdle = callee.polls && spool.count === count;
      if (end - start >= LONG_CALL) this.confirmLine();
      this.borrower = undefined;
      idle.repeats = folds ? idle.repeats + 1 : 0;
      spool.add(Kind.Exit, end, error, idle.repeats);
      idle.key = key;
      idle.count = isIdle ? spool.count : -1;
      this.state = 'computing';
      this.enterAwait();
      spool.commit();
    }
  }

  /** Reads the true line of the call in progress, which is worth it if that is long or may never return. */
  confirmLine(): void {
    if (this.borrower === undefined) return;
    const { call, key } = this.borrower;
    this.borrower = undefined;
    this.spool.add(Kind.Source, this.time, this.sites.sample(call, key, now()));
    this.spool.commit();
  }

  reported(request: Request<unknown>): void {
    if (!this.awaited.delete(request) || this.state !== 'awaiting') return;
    this.leaveAwait();
    this.enterAwait();
    this.spool.commit();
  }

  event(event: MpiEvent): void {
    const { spool } = this;
    if (event.type === 'protocol') this.step(event.device, event.step);
    else if (event.type === 'envelope') {
      const { operation, peer, context, tag, bytes, collective } = event;
      // A send is announced once it has left, so the time of the record before it is the one that precedes its arrival.
      const time = this.stamp(operation === 'send' && this.state === 'calling' ? 0 : now());
      spool.add(operation === 'send' ? Kind.Send : Kind.Match, time, peer, context, tag, bytes, +collective);
    } else if (event.type === 'completion') {
      if (event.operation === 'send' && !event.collective) spool.add(Kind.Sent, this.stamp(now()), event.peer);
    } else if (event.type === 'collective') spool.add(Kind.Algorithm, this.time, spool.idOf(event.algorithm));
    else if (event.type === 'access') {
      const { call, peer, bytes, offset } = event;
      spool.add(Kind.Access, this.stamp(0), spool.idOf(call), peer, bytes, offset, +/^r?get$/.test(call));
    } else if (event.type === 'file') {
      const { path, operation, offset, bytes, method } = event;
      const time = this.stamp(now());
      spool.add(Kind.File, time, spool.idOf(path), +(operation === 'write'), offset, bytes, spool.idOf(method));
    }
  }

  /** A call from a subscriber that runs inside a blocking call counts as a part of that call. */
  private nested(call: InterceptedCall, callee: Callee, scope: Scope, proceed: () => unknown): unknown {
    if (callee.together) scope.turns++;
    const result = proceed();
    if (typeof call.target === 'function') this.scopes.adopt(result, scope);
    return result;
  }

  private stamp(time: number): number {
    return (this.time = Math.max(time, this.time + TICK));
  }

  private enter(
    call: InterceptedCall,
    callee: Callee,
    scope: Scope,
    origin: Origin,
    key: number,
    time: number,
  ): number {
    const { spool } = this;
    const site = (origin.site = this.sites.find(call, key, time));
    // Reading the stack is not the call's time.
    const start = this.stamp(site > 0 ? now() : time);
    this.calls++;
    spool.add(Kind.Enter, start, callee.name, site, origin.on, origin.peer, origin.tag, callee.categoryName);
    if (call.name === 'finalize') spool.add(Kind.Join, start, callee.name, 0, this.inspector.job.size);
    else if (callee.together && scope.team !== '') {
      spool.add(Kind.Join, start, spool.idOf(scope.team), scope.turns++, scope.peers.length);
    }
    spool.commit();
    return start;
  }

  private originOf({ target, args }: InterceptedCall, { peerAt, receives }: Callee, scope: Scope): Origin {
    if (scope.kind === 'none') return { ...((target && this.origins.get(target)) ?? NO_ORIGIN) };
    const named = typeof target === 'object' && (target as { name?: unknown }).name;
    const on = this.spool.idOf(typeof named === 'string' && named !== '' ? named : scope.label);
    if (peerAt < 0) return { site: 0, on, peer: ABSENT, tag: ABSENT };
    const rank = args[peerAt] ?? ANY_SOURCE;
    const tag = scope.kind === 'window' ? ABSENT : (args[peerAt + 1] ?? (receives ? ANY_TAG : 0));
    const peer = rank === ANY_SOURCE ? ANY_SOURCE : typeof rank === 'number' ? scope.peers[rank] : undefined;
    return { site: 0, on, peer: peer ?? ABSENT, tag: Number.isInteger(tag) ? (tag as number) : ABSENT };
  }

  private calleeOf(name: string, kind: TargetKind): Callee {
    let callee = this.callees[kind].get(name);
    if (callee !== undefined) return callee;
    const traits = traitsOf(name, kind);
    const prefix = kind === 'window' ? 'win.' : kind === 'file' ? 'file.' : '';
    callee = { ...traits, name: this.spool.idOf(prefix + name), categoryName: this.spool.idOf(traits.category) };
    this.callees[kind].set(name, callee);
    return callee;
  }

  private step(device: string, step: string): void {
    if (this.state === 'computing') return;
    let steps = this.steps.get(device);
    if (steps === undefined) this.steps.set(device, (steps = new Map()));
    let known = steps.get(step);
    if (known === undefined) steps.set(step, (known = { name: this.spool.idOf(`${device} ${step}`), call: -1 }));
    if (known.call === this.calls) return;
    known.call = this.calls;
    this.spool.add(Kind.Step, this.time, known.name);
  }

  /** The time between calls counts as a call named `await` for as long as a request is awaited. */
  private await(request: Request<unknown>, proceed: () => unknown): unknown {
    const result = proceed();
    if (this.inspector.stateOf(request) === 'active') this.awaited.add(request);
    this.enterAwait();
    this.spool.commit();
    return result;
  }

  private enterAwait(): void {
    if (this.awaited.size === 0 || this.state !== 'computing') return;
    const [oldest] = this.awaited;
    const { site, on, peer, tag } = this.origins.get(oldest) ?? NO_ORIGIN;
    const { name, categoryName } = this.calleeOf('await', 'none');
    this.calls++;
    this.state = 'awaiting';
    this.spool.add(Kind.Enter, this.stamp(now()), name, site, on, peer, tag, categoryName);
  }

  private leaveAwait(): void {
    if (this.state !== 'awaiting') return;
    this.state = 'computing';
    this.spool.add(Kind.Exit, this.stamp(now()));
  }
}
