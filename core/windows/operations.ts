import type { WindowAccess } from '../contracts/one-sided.js';
import type { MpiError } from '../errors.js';
import { Region, type MessageBuffer } from '../memory/region.js';
import type { TypedArray } from '../memory/typed-array.js';
import { Op } from '../ops/op.js';
import { Request } from '../requests/request.js';
import { accessOf, checkOp, single, type Displacement, type Operands } from './access.js';
import { outOfEpoch } from './epochs.js';
import { endByte, firstByte } from './exposure.js';
import type { Shortcut } from './shortcut.js';
import type { WindowState } from './state.js';
import type { Win } from './win.js';

/**
 * The one-sided operations of a {@link Win}. Each needs an open epoch on its target, and only starts the transfer: its
 * buffers belong to it until a flush or the end of the epoch.
 * @group Programs
 */
export abstract class WindowOperations {
  /** @internal */
  readonly state: WindowState;

  /** @internal */
  constructor(state: WindowState) {
    this.state = state;
  }

  /** Writes `buffer` into the target's window. */
  put(buffer: MessageBuffer, target: number, disp: Displacement = 0): void {
    if (shortcut(this.state, target)?.put(buffer as TypedArray, disp as number)) return;
    start(this, putting(buffer, 'put'), target, disp, 'put');
  }

  /** Reads from the target's window into `buffer`. */
  get(buffer: MessageBuffer, target: number, disp: Displacement = 0): void {
    if (shortcut(this.state, target)?.get(buffer as TypedArray, disp as number)) return;
    start(this, getting(buffer, 'get'), target, disp, 'get');
  }

  /** Combines `buffer` into the target's window by a predefined operator, atomically for each element. */
  accumulate(buffer: MessageBuffer, target: number, disp: Displacement = 0, op: Op = Op.SUM): void {
    if (shortcut(this.state, target)?.accumulate(buffer as TypedArray, disp as number, op)) return;
    start(this, accumulating(buffer, op, 'accumulate'), target, disp, 'accumulate');
  }

  /** An `accumulate` that leaves the old values in `result`. With `Op.NO_OP` it is an atomic read, and ignores `buffer`. */
  getAccumulate(
    buffer: MessageBuffer | null,
    result: MessageBuffer,
    target: number,
    disp: Displacement = 0,
    op: Op = Op.SUM,
  ): void {
    start(this, fetching(buffer, result, op, 'getAccumulate'), target, disp, 'getAccumulate');
  }

  /** A `getAccumulate` of one element. */
  fetchAndOp(buffer: MessageBuffer | null, result: MessageBuffer, target: number, disp = 0, op: Op = Op.SUM): void {
    const operand = (op === Op.NO_OP ? result : buffer) as TypedArray;
    if (shortcut(this.state, target)?.fetchAndOp(operand, result as TypedArray, disp, op)) return;
    const call = 'fetchAndOp';
    start(this, ofOneElement(fetching(buffer, result, op, call), call), target, disp, call);
  }

  /** Atomically replaces one element with `buffer` if it has the bits of `compare`. `result` gets its old value. */
  compareAndSwap(buffer: MessageBuffer, compare: MessageBuffer, result: MessageBuffer, target: number, disp = 0): void {
    const direct = shortcut(this.state, target);
    if (direct?.compareAndSwap(buffer as TypedArray, compare as TypedArray, result as TypedArray, disp)) return;
    const call = 'compareAndSwap';
    const [origin, expected, old] = [buffer, compare, result].map((buffer) => Region.of(buffer, call));
    const operands: Operands = { kind: call, origin, result: old, compare: expected, op: undefined };
    start(this, ofOneElement(operands, call), target, disp, call);
  }

  /** A `put` whose request completes when `buffer` may be reused. Only a flush or an unlock says that it has arrived. */
  rput(buffer: MessageBuffer, target: number, disp: Displacement = 0): Request<void> {
    return request(this, putting(buffer, 'rput'), target, disp, 'rput');
  }

  /** A `get` whose request completes when `buffer` is filled. */
  rget(buffer: MessageBuffer, target: number, disp: Displacement = 0): Request<void> {
    return request(this, getting(buffer, 'rget'), target, disp, 'rget');
  }

  /** An `accumulate` whose request completes when `buffer` may be reused. */
  raccumulate(buffer: MessageBuffer, target: number, disp: Displacement = 0, op: Op = Op.SUM): Request<void> {
    return request(this, accumulating(buffer, op, 'raccumulate'), target, disp, 'raccumulate');
  }

  /** A `getAccumulate` whose request completes when `result` is filled. */
  rgetAccumulate(
    buffer: MessageBuffer | null,
    result: MessageBuffer,
    target: number,
    disp: Displacement = 0,
    op: Op = Op.SUM,
  ): Request<void> {
    return request(this, fetching(buffer, result, op, 'rgetAccumulate'), target, disp, 'rgetAccumulate');
  }
}

class AccessRequest extends Request<void> {
  private error: MpiError | undefined = undefined;

  readonly end = (error?: MpiError): void => {
    this.error = error;
    this.complete();
  };

  result(): void {
    if (this.error !== undefined) throw this.error;
  }
}

function shortcut({ epochs, engine }: WindowState, target: number): Shortcut | undefined {
  const direct = epochs.shortcutTo(target);
  if (direct === undefined || engine.events.observed) return undefined;
  epochs.used = true;
  return direct;
}

function putting(buffer: MessageBuffer, call: string): Operands {
  return { kind: 'put', origin: Region.of(buffer, call), result: undefined, compare: undefined, op: undefined };
}

function getting(buffer: MessageBuffer, call: string): Operands {
  return { kind: 'get', origin: undefined, result: Region.of(buffer, call), compare: undefined, op: undefined };
}

function accumulating(buffer: MessageBuffer, op: Op, call: string): Operands {
  const origin = Region.of(buffer, call);
  return { kind: 'accumulate', origin, result: undefined, compare: undefined, op: checkOp(op, false, call) };
}

function fetching(buffer: MessageBuffer | null, result: MessageBuffer, op: Op, call: string): Operands {
  const origin = checkOp(op, true, call) === Op.NO_OP ? undefined : Region.of(buffer!, call);
  return { kind: 'accumulate', origin, result: Region.of(result, call), compare: undefined, op };
}

function ofOneElement(operands: Operands, call: string): Operands {
  for (const buffer of [operands.origin, operands.result, operands.compare]) if (buffer) single(buffer, call);
  return operands;
}

function start(
  window: WindowOperations,
  operands: Operands,
  target: number,
  disp: Displacement,
  call: string,
  complete = window.state.routes.fail,
): void {
  const { state } = window;
  const { epochs } = state;
  if (!state.admitTarget(target, call)) return complete();
  if (epochs.of(target) === undefined) {
    outOfEpoch(`No epoch is open on rank ${target}.`, 'Call fence, start, lock or lockAll first.', call);
  }
  const access = accessOf(operands, target, disp, state.extents[target], call, complete);
  if (access === undefined) return complete();
  epochs.used = true;
  epochs.awaitPost(target, call);
  if (state.engine.events.observed) announce(window as Win, access, target, call);
  state.routes.target(target).start(access);
}

function request(
  window: WindowOperations,
  operands: Operands,
  target: number,
  disp: Displacement,
  call: string,
): Request<void> {
  const { engine, port, routes } = window.state;
  const started = new AccessRequest(engine);
  start(window, operands, target, disp, call, started.end);
  // The program may wait for the request and never flush, so nothing may be held back.
  if (!started.done && port.holds(target)) routes.target(target).flush?.();
  return started;
}

function announce(window: Win, access: WindowAccess, target: number, call: string): void {
  const { engine, epochs, port } = window.state;
  engine.events.next({
    type: 'access',
    window,
    call,
    target,
    peer: port.group.members[target],
    epoch: epochs.of(target)!,
    op: access.op,
    offset: access.offset,
    datatype: access.type,
    count: access.count,
    start: firstByte(access),
    end: endByte(access),
    bytes: access.bytes,
  });
}
