import { BaseCommunicator } from '../communicators/base.js';
import { COMMUNICATOR_CLASSES } from '../communicators/classes.js';
import { MovementCollectives } from '../communicators/movement.js';
import { PointToPoint } from '../communicators/point-to-point.js';
import { ReductionCollectives } from '../communicators/reductions.js';
import { ValueCollectives } from '../communicators/values.js';
import type { CallSurface } from '../interception.js';
import { Message } from '../messaging/message.js';
import { Mpi } from '../mpi.js';
import { PersistentRequest } from '../requests/persistent.js';
import { Request } from '../requests/request.js';
import { TopologyCommunicator } from '../topologies/topology-communicator.js';
import { WindowOperations } from '../windows/operations.js';
import { WindowSynchronization } from '../windows/synchronization.js';
import { Win } from '../windows/win.js';

/** The methods that tools see. */
export const CALL_SURFACES: readonly CallSurface[] = [
  [PointToPoint.prototype],
  [MovementCollectives.prototype],
  [ReductionCollectives.prototype],
  [ValueCollectives.prototype],
  [BaseCommunicator.prototype],
  [TopologyCommunicator.prototype],
  ...Object.values(COMMUNICATOR_CLASSES).map(({ prototype }): CallSurface => [prototype]),
  [WindowOperations.prototype],
  [WindowSynchronization.prototype],
  [Win.prototype],
  [Win.prototype, [Symbol.dispose]],
  [Win],
  [Message.prototype],
  [Mpi.prototype],
  [Request.prototype, ['wait', 'test', 'cancel', 'then']],
  [PersistentRequest.prototype, ['start']],
];
