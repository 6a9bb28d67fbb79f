import { Intercommunicator } from '../intercommunicators/intercommunicator.js';
import { CartCommunicator } from '../topologies/cart-communicator.js';
import { DistGraphCommunicator, GraphCommunicator } from '../topologies/graph-communicators.js';
import { Communicator } from './communicator.js';

/** The classes make instances of one another. They find each other through the runtime, as imports would form cycles. */
export const COMMUNICATOR_CLASSES = {
  Communicator,
  Intercommunicator,
  CartCommunicator,
  GraphCommunicator,
  DistGraphCommunicator,
} as const;
