import { eventsOf } from '../support/suite.js';

/** The one-sided steps that this rank's devices take while `body` runs, without their prefix. */
export const stepsOf = (mpi, body) =>
  eventsOf(mpi, body).flatMap(({ step }) => (step?.startsWith('rma-') ? [step.slice(4)] : []));
