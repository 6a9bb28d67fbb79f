import { Communicator, Intercommunicator, type BaseCommunicator } from '../../../core/index.js';

export function isCommunicator(target: unknown): target is BaseCommunicator {
  return target instanceof Communicator || target instanceof Intercommunicator;
}
