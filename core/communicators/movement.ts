import { mixedBlocks, varyingBlocks, type MixedBuffer, type VaryingBuffer } from '../collectives/blocks.js';
import type { Collective } from '../collectives/collective.js';
import {
  allgatherPlan,
  allgathervPlan,
  alltoallPlan,
  alltoallvPlan,
  barrierPlan,
  bcastPlan,
  rootedPlan,
  rootedVaryingPlan,
  type AtRoot,
  type InPlace,
} from '../collectives/movement-plans.js';
import type { MessageBuffer } from '../memory/region.js';
import type { Port } from '../messaging/port.js';
import type { PersistentRequest } from '../requests/persistent.js';
import type { Request } from '../requests/request.js';
import { PointToPoint } from './point-to-point.js';

/**
 * The collective calls of a {@link Communicator} that move data. All ranks must make their collective calls in the
 * same order. In a buffer that holds a block for each rank, `count` is that of one block, as in MPI.
 * @group Programs
 */
export abstract class MovementCollectives extends PointToPoint {
  /** @internal */
  readonly collective: Collective;

  /** @internal */
  constructor(port: Port, collective: Collective) {
    super(port);
    this.collective = collective;
  }

  /** Returns once every rank has entered it. */
  barrier(): void {
    this.collective.run(barrierPlan(this.collective, 'barrier'));
  }

  /** Starts a `barrier`. */
  ibarrier(): Request<void> {
    return this.collective.start(barrierPlan(this.collective, 'ibarrier'));
  }

  /** Prepares a `barrier` to be started many times. */
  barrierInit(): PersistentRequest<void> {
    return this.collective.prepare(barrierPlan(this.collective, 'barrierInit'));
  }

  /** Copies the root's buffer into that of every other rank. */
  bcast(buffer: AtRoot<MessageBuffer>, root = 0): void {
    this.collective.run(bcastPlan(this.collective, buffer, root, 'bcast'));
  }

  /** Starts a `bcast`. */
  ibcast(buffer: AtRoot<MessageBuffer>, root = 0): Request<void> {
    return this.collective.start(bcastPlan(this.collective, buffer, root, 'ibcast'));
  }

  /** Prepares a `bcast` to be started many times. */
  bcastInit(buffer: AtRoot<MessageBuffer>, root = 0): PersistentRequest<void> {
    return this.collective.prepare(bcastPlan(this.collective, buffer, root, 'bcastInit'));
  }

  /** Collects every rank's `send` in the root's `recv`, in rank order. */
  gather(send: AtRoot<InPlace<MessageBuffer>>, recv: AtRoot<MessageBuffer>, root = 0): void {
    this.collective.run(rootedPlan(this.collective, 'gather', send, recv, root, 'gather'));
  }

  /** Starts a `gather`. */
  igather(send: AtRoot<InPlace<MessageBuffer>>, recv: AtRoot<MessageBuffer>, root = 0): Request<void> {
    return this.collective.start(rootedPlan(this.collective, 'gather', send, recv, root, 'igather'));
  }

  /** Prepares a `gather` to be started many times. */
  gatherInit(send: AtRoot<InPlace<MessageBuffer>>, recv: AtRoot<MessageBuffer>, root = 0): PersistentRequest<void> {
    return this.collective.prepare(rootedPlan(this.collective, 'gather', send, recv, root, 'gatherInit'));
  }

  /** A `gather` of blocks of different sizes. */
  gatherv(send: AtRoot<InPlace<MessageBuffer>>, recv: AtRoot<VaryingBuffer>, root = 0): void {
    this.collective.run(rootedVaryingPlan(this.collective, 'gatherv', send, recv, root, 'gatherv'));
  }

  /** Starts a `gatherv`. */
  igatherv(send: AtRoot<InPlace<MessageBuffer>>, recv: AtRoot<VaryingBuffer>, root = 0): Request<void> {
    return this.collective.start(rootedVaryingPlan(this.collective, 'gatherv', send, recv, root, 'igatherv'));
  }

  /** Prepares a `gatherv` to be started many times. */
  gathervInit(send: AtRoot<InPlace<MessageBuffer>>, recv: AtRoot<VaryingBuffer>, root = 0): PersistentRequest<void> {
    return this.collective.prepare(rootedVaryingPlan(this.collective, 'gatherv', send, recv, root, 'gathervInit'));
  }

  /** Deals out the root's `send` in equal blocks, one to each rank's `recv`. */
  scatter(send: AtRoot<MessageBuffer>, recv: AtRoot<InPlace<MessageBuffer>>, root = 0): void {
    this.collective.run(rootedPlan(this.collective, 'scatter', recv, send, root, 'scatter'));
  }

  /** Starts a `scatter`. */
  iscatter(send: AtRoot<MessageBuffer>, recv: AtRoot<InPlace<MessageBuffer>>, root = 0): Request<void> {
    return this.collective.start(rootedPlan(this.collective, 'scatter', recv, send, root, 'iscatter'));
  }

  /** Prepares a `scatter` to be started many times. */
  scatterInit(send: AtRoot<MessageBuffer>, recv: AtRoot<InPlace<MessageBuffer>>, root = 0): PersistentRequest<void> {
    return this.collective.prepare(rootedPlan(this.collective, 'scatter', recv, send, root, 'scatterInit'));
  }

  /** A `scatter` of blocks of different sizes. */
  scatterv(send: AtRoot<VaryingBuffer>, recv: AtRoot<InPlace<MessageBuffer>>, root = 0): void {
    this.collective.run(rootedVaryingPlan(this.collective, 'scatterv', recv, send, root, 'scatterv'));
  }

  /** Starts a `scatterv`. */
  iscatterv(send: AtRoot<VaryingBuffer>, recv: AtRoot<InPlace<MessageBuffer>>, root = 0): Request<void> {
    return this.collective.start(rootedVaryingPlan(this.collective, 'scatterv', recv, send, root, 'iscatterv'));
  }

  /** Prepares a `scatterv` to be started many times. */
  scattervInit(send: AtRoot<VaryingBuffer>, recv: AtRoot<InPlace<MessageBuffer>>, root = 0): PersistentRequest<void> {
    return this.collective.prepare(rootedVaryingPlan(this.collective, 'scatterv', recv, send, root, 'scattervInit'));
  }

  /** Collects every rank's `send` in every rank's `recv`, in rank order. */
  allgather(send: InPlace<MessageBuffer>, recv: MessageBuffer): void {
    this.collective.run(allgatherPlan(this.collective, send, recv, 'allgather'));
  }

  /** Starts an `allgather`. */
  iallgather(send: InPlace<MessageBuffer>, recv: MessageBuffer): Request<void> {
    return this.collective.start(allgatherPlan(this.collective, send, recv, 'iallgather'));
  }

  /** Prepares an `allgather` to be started many times. */
  allgatherInit(send: InPlace<MessageBuffer>, recv: MessageBuffer): PersistentRequest<void> {
    return this.collective.prepare(allgatherPlan(this.collective, send, recv, 'allgatherInit'));
  }

  /** An `allgather` of blocks of different sizes. */
  allgatherv(send: InPlace<MessageBuffer>, recv: VaryingBuffer): void {
    this.collective.run(allgathervPlan(this.collective, send, recv, 'allgatherv'));
  }

  /** Starts an `allgatherv`. */
  iallgatherv(send: InPlace<MessageBuffer>, recv: VaryingBuffer): Request<void> {
    return this.collective.start(allgathervPlan(this.collective, send, recv, 'iallgatherv'));
  }

  /** Prepares an `allgatherv` to be started many times. */
  allgathervInit(send: InPlace<MessageBuffer>, recv: VaryingBuffer): PersistentRequest<void> {
    return this.collective.prepare(allgathervPlan(this.collective, send, recv, 'allgathervInit'));
  }

  /** Transposes: block `j` of rank `i`'s `send` becomes block `i` of rank `j`'s `recv`. */
  alltoall(send: InPlace<MessageBuffer>, recv: MessageBuffer): void {
    this.collective.run(alltoallPlan(this.collective, send, recv, 'alltoall'));
  }

  /** Starts an `alltoall`. */
  ialltoall(send: InPlace<MessageBuffer>, recv: MessageBuffer): Request<void> {
    return this.collective.start(alltoallPlan(this.collective, send, recv, 'ialltoall'));
  }

  /** Prepares an `alltoall` to be started many times. */
  alltoallInit(send: InPlace<MessageBuffer>, recv: MessageBuffer): PersistentRequest<void> {
    return this.collective.prepare(alltoallPlan(this.collective, send, recv, 'alltoallInit'));
  }

  /** An `alltoall` of blocks of different sizes. */
  alltoallv(send: InPlace<VaryingBuffer>, recv: VaryingBuffer): void {
    this.collective.run(alltoallvPlan(this.collective, varyingBlocks, send, recv, 'alltoallv'));
  }

  /** Starts an `alltoallv`. */
  ialltoallv(send: InPlace<VaryingBuffer>, recv: VaryingBuffer): Request<void> {
    return this.collective.start(alltoallvPlan(this.collective, varyingBlocks, send, recv, 'ialltoallv'));
  }

  /** Prepares an `alltoallv` to be started many times. */
  alltoallvInit(send: InPlace<VaryingBuffer>, recv: VaryingBuffer): PersistentRequest<void> {
    return this.collective.prepare(alltoallvPlan(this.collective, varyingBlocks, send, recv, 'alltoallvInit'));
  }

  /** An `alltoall` of blocks of different sizes and types. */
  alltoallw(send: InPlace<MixedBuffer>, recv: MixedBuffer): void {
    this.collective.run(alltoallvPlan(this.collective, mixedBlocks, send, recv, 'alltoallw'));
  }

  /** Starts an `alltoallw`. */
  ialltoallw(send: InPlace<MixedBuffer>, recv: MixedBuffer): Request<void> {
    return this.collective.start(alltoallvPlan(this.collective, mixedBlocks, send, recv, 'ialltoallw'));
  }

  /** Prepares an `alltoallw` to be started many times. */
  alltoallwInit(send: InPlace<MixedBuffer>, recv: MixedBuffer): PersistentRequest<void> {
    return this.collective.prepare(alltoallvPlan(this.collective, mixedBlocks, send, recv, 'alltoallwInit'));
  }
}
