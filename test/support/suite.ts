// The rank's side of a multi-rank test file. See describeRanks for the other.
export { pattern, pause, sameBytes, throwsMpi } from '../../testing/cases/helpers.js';
export { rankSuite as suite } from '../../testing/rank-suite.js';

/** The events that this rank publishes while `body` runs. */
export function eventsOf(mpi, body) {
  const events = [];
  const subscription = mpi.events$.subscribe((event) => events.push(event));
  body();
  subscription.unsubscribe();
  return events;
}
