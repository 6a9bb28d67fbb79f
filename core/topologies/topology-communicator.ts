import { mixedBlocks, varyingBlocks, type MixedBuffer, type VaryingBuffer } from '../collectives/blocks.js';
import { encodeEach } from '../collectives/value-plans.js';
import { Communicator } from '../communicators/communicator.js';
import type { Membership } from '../communicators/creation.js';
import type { MessageBuffer } from '../memory/region.js';
import type { PersistentRequest } from '../requests/persistent.js';
import type { Request } from '../requests/request.js';
import type { Runtime } from '../runtime.js';
import {
  equalPieces,
  neighborPlan,
  neighborValuePlan,
  sameForAll,
  sameValueForAll,
  type Neighborhood,
} from './neighbor-plans.js';

/**
 * A communicator in which each rank has neighbours. Its neighbour collectives have a block for each, in the order of
 * `sources` and `destinations`. A block for `PROC_NULL` is neither sent nor changed.
 * @group Programs
 */
export abstract class TopologyCommunicator extends Communicator {
  /** The neighbours that this rank receives from. */
  readonly sources: readonly number[];
  /** The neighbours that this rank sends to. */
  readonly destinations: readonly number[];

  /** @internal */
  constructor(
    runtime: Runtime,
    membership: Membership,
    private readonly around: Neighborhood,
  ) {
    super(runtime, membership);
    this.sources = Object.freeze([...around.sources]);
    this.destinations = Object.freeze([...around.destinations]);
  }

  /** Sends `send` to every destination, and fills a block of `recv` from each source. */
  neighborAllgather(send: MessageBuffer, recv: MessageBuffer): void {
    this.collective.run(neighborPlan(this.around, sameForAll, send, equalPieces, recv, 'neighborAllgather'));
  }

  /** Starts a `neighborAllgather`. */
  ineighborAllgather(send: MessageBuffer, recv: MessageBuffer): Request<void> {
    return this.collective.start(neighborPlan(this.around, sameForAll, send, equalPieces, recv, 'ineighborAllgather'));
  }

  /** Prepares a `neighborAllgather` to be started many times. */
  neighborAllgatherInit(send: MessageBuffer, recv: MessageBuffer): PersistentRequest<void> {
    return this.collective.prepare(
      neighborPlan(this.around, sameForAll, send, equalPieces, recv, 'neighborAllgatherInit'),
    );
  }

  /** A `neighborAllgather` of blocks of different sizes. */
  neighborAllgatherv(send: MessageBuffer, recv: VaryingBuffer): void {
    this.collective.run(neighborPlan(this.around, sameForAll, send, varyingBlocks, recv, 'neighborAllgatherv'));
  }

  /** Starts a `neighborAllgatherv`. */
  ineighborAllgatherv(send: MessageBuffer, recv: VaryingBuffer): Request<void> {
    return this.collective.start(
      neighborPlan(this.around, sameForAll, send, varyingBlocks, recv, 'ineighborAllgatherv'),
    );
  }

  /** Prepares a `neighborAllgatherv` to be started many times. */
  neighborAllgathervInit(send: MessageBuffer, recv: VaryingBuffer): PersistentRequest<void> {
    return this.collective.prepare(
      neighborPlan(this.around, sameForAll, send, varyingBlocks, recv, 'neighborAllgathervInit'),
    );
  }

  /** Sends a block of `send` to each destination, and fills a block of `recv` from each source. */
  neighborAlltoall(send: MessageBuffer, recv: MessageBuffer): void {
    this.collective.run(neighborPlan(this.around, equalPieces, send, equalPieces, recv, 'neighborAlltoall'));
  }

  /** Starts a `neighborAlltoall`. */
  ineighborAlltoall(send: MessageBuffer, recv: MessageBuffer): Request<void> {
    return this.collective.start(neighborPlan(this.around, equalPieces, send, equalPieces, recv, 'ineighborAlltoall'));
  }

  /** Prepares a `neighborAlltoall` to be started many times. */
  neighborAlltoallInit(send: MessageBuffer, recv: MessageBuffer): PersistentRequest<void> {
    return this.collective.prepare(
      neighborPlan(this.around, equalPieces, send, equalPieces, recv, 'neighborAlltoallInit'),
    );
  }

  /** A `neighborAlltoall` of blocks of different sizes. */
  neighborAlltoallv(send: VaryingBuffer, recv: VaryingBuffer): void {
    this.collective.run(neighborPlan(this.around, varyingBlocks, send, varyingBlocks, recv, 'neighborAlltoallv'));
  }

  /** Starts a `neighborAlltoallv`. */
  ineighborAlltoallv(send: VaryingBuffer, recv: VaryingBuffer): Request<void> {
    return this.collective.start(
      neighborPlan(this.around, varyingBlocks, send, varyingBlocks, recv, 'ineighborAlltoallv'),
    );
  }

  /** Prepares a `neighborAlltoallv` to be started many times. */
  neighborAlltoallvInit(send: VaryingBuffer, recv: VaryingBuffer): PersistentRequest<void> {
    return this.collective.prepare(
      neighborPlan(this.around, varyingBlocks, send, varyingBlocks, recv, 'neighborAlltoallvInit'),
    );
  }

  /** A `neighborAlltoall` of blocks of different sizes and types. */
  neighborAlltoallw(send: MixedBuffer, recv: MixedBuffer): void {
    this.collective.run(neighborPlan(this.around, mixedBlocks, send, mixedBlocks, recv, 'neighborAlltoallw'));
  }

  /** Starts a `neighborAlltoallw`. */
  ineighborAlltoallw(send: MixedBuffer, recv: MixedBuffer): Request<void> {
    return this.collective.start(neighborPlan(this.around, mixedBlocks, send, mixedBlocks, recv, 'ineighborAlltoallw'));
  }

  /** Prepares a `neighborAlltoallw` to be started many times. */
  neighborAlltoallwInit(send: MixedBuffer, recv: MixedBuffer): PersistentRequest<void> {
    return this.collective.prepare(
      neighborPlan(this.around, mixedBlocks, send, mixedBlocks, recv, 'neighborAlltoallwInit'),
    );
  }

  /** Sends a value to every destination, and returns that of each source; undefined from `PROC_NULL`. */
  neighborAllgatherValue<T>(value: T): (T | undefined)[] {
    return this.collective.run(neighborValuePlan(this.around, sameValueForAll, value, 'neighborAllgatherValue'));
  }

  /** Starts a `neighborAllgatherValue`. */
  ineighborAllgatherValue<T>(value: T): Request<(T | undefined)[]> {
    return this.collective.start(neighborValuePlan(this.around, sameValueForAll, value, 'ineighborAllgatherValue'));
  }

  /** Sends `values[i]` to destination `i`, and returns what each source sent here; undefined from `PROC_NULL`. */
  neighborAlltoallValue<T>(values: readonly T[]): (T | undefined)[] {
    return this.collective.run(neighborValuePlan(this.around, encodeEach, values, 'neighborAlltoallValue'));
  }

  /** Starts a `neighborAlltoallValue`. */
  ineighborAlltoallValue<T>(values: readonly T[]): Request<(T | undefined)[]> {
    return this.collective.start(neighborValuePlan(this.around, encodeEach, values, 'ineighborAlltoallValue'));
  }
}
