// The calls that wait for or test a list of requests.
import { UNDEFINED } from '../constants.js';
import { MpiError, show } from '../errors.js';
import { interception } from '../interception.js';
import { PersistentRequest } from './persistent.js';
import { Request } from './request.js';

type Requests = readonly Request<unknown>[];

/**
 * Blocks until all have completed, and returns their results in order. If any failed, it throws the first error,
 * but only once the rest have completed too.
 * @group Programs
 */
export function waitAll<T>(requests: readonly Request<T>[]): T[] {
  if (interception.armed) return interception.call(waitAll<T>, 'waitAll', requests);
  check(requests, 'waitAll');
  for (let i = 0; i < requests.length; i++) requests[i].block('waitAll');
  return retireAll(requests);
}

/**
 * Whether all have completed, without blocking.
 * @group Programs
 */
export function testAll(requests: readonly Request<unknown>[]): boolean {
  if (interception.armed) return interception.call(testAll, 'testAll', requests);
  advance(requests, 'testAll');
  if (!requests.every((request) => request.done)) return false;
  retireAll(requests);
  return true;
}

/**
 * Blocks until one completes whose completion has not been reported before, and returns its index; its `wait` gives
 * the result. Returns `UNDEFINED` if all have been reported.
 * @group Programs
 */
export function waitAny(requests: readonly Request<unknown>[]): number {
  if (interception.armed) return interception.call(waitAny, 'waitAny', requests);
  blockForOne(requests, 'waitAny');
  return retireFirst(requests);
}

/**
 * Like `waitAny` without blocking: `UNDEFINED` also if none has completed yet.
 * @group Programs
 */
export function testAny(requests: readonly Request<unknown>[]): number {
  if (interception.armed) return interception.call(testAny, 'testAny', requests);
  advance(requests, 'testAny');
  return retireFirst(requests);
}

/**
 * Like `waitAny`, but returns the indices of all that have newly completed; none if all have been reported.
 * @group Programs
 */
export function waitSome(requests: readonly Request<unknown>[]): number[] {
  if (interception.armed) return interception.call(waitSome, 'waitSome', requests);
  blockForOne(requests, 'waitSome');
  advance(requests, 'waitSome');
  return retireFresh(requests);
}

/**
 * Like `waitSome` without blocking.
 * @group Programs
 */
export function testSome(requests: readonly Request<unknown>[]): number[] {
  if (interception.armed) return interception.call(testSome, 'testSome', requests);
  advance(requests, 'testSome');
  return retireFresh(requests);
}

/**
 * Starts persistent requests, in order.
 * @group Programs
 */
export function startAll(requests: readonly PersistentRequest<unknown>[]): void {
  if (interception.armed) return interception.call(startAll, 'startAll', requests);
  check(requests, 'startAll');
  if (!requests.every((request) => request instanceof PersistentRequest)) {
    const remedy = 'Make them with sendInit, recvInit or another Init call.';
    throw new MpiError('MPI_ERR_REQUEST', 'Not all the requests are persistent.', remedy, { call: 'startAll' });
  }
  for (const request of requests) request.start();
}

function check(requests: Requests, call: string): void {
  if (!Array.isArray(requests)) refuse(`The requests are ${show(requests)}.`, call);
  for (let i = 0; i < requests.length; i++) {
    if (!(requests[i] instanceof Request)) refuse(`Request ${i} is ${show(requests[i])}.`, call);
  }
}

function refuse(problem: string, call: string): never {
  throw new MpiError('MPI_ERR_REQUEST', problem, 'Pass an array of what the nonblocking calls return.', { call });
}

function isFresh(request: Request<unknown>): boolean {
  return request.done && !request.retired;
}

function advance(requests: Requests, call: string): void {
  check(requests, call);
  const engine = requests.find((request) => !request.done)?.engine;
  engine?.admit(call);
  engine?.drain();
}

function blockForOne(requests: Requests, call: string): void {
  check(requests, call);
  if (requests.some(isFresh)) return;
  const unfinished = requests.filter((request) => !request.done);
  if (unfinished.length === 0) return;
  if (unfinished.length === 1) return unfinished[0].block(call);
  const { engine } = unfinished[0];
  engine.admit(call);
  let seen = engine.completions;
  // The list is searched only when something has completed, since it may be long.
  engine.waitUntil(() => {
    if (seen === engine.completions) return false;
    if (unfinished.some((request) => request.done)) return true;
    seen = engine.completions;
    return false;
  }, unfinished);
}

function resultOf<T>(request: Request<T>): T {
  return request.result();
}

function retireAll<T>(requests: readonly Request<T>[]): T[] {
  for (let i = 0; i < requests.length; i++) requests[i].markReported();
  return requests.map(resultOf);
}

function retireFirst(requests: Requests): number {
  const index = requests.findIndex(isFresh);
  if (index < 0) return UNDEFINED;
  requests[index].retire();
  return index;
}

/** A failed request is reported by a call of its own, so that its error hides no other completion. */
function retireFresh(requests: Requests): number[] {
  const indices: number[] = [];
  for (const [index, request] of requests.entries()) {
    if (!isFresh(request)) continue;
    try {
      request.retire();
      indices.push(index);
    } catch (error) {
      if (indices.length === 0) throw error;
      request.retired = false;
    }
  }
  return indices;
}
