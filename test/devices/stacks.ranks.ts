import { eventsOf } from '../support/suite.js';

/** The devices that carry this rank's messages to each other rank, and whether a barrier sends any. */
export default (mpi) => {
  const { world } = mpi;
  // The first may set up shared memory, by messages.
  world.barrier();
  const barrier = eventsOf(mpi, () => world.barrier());
  const steps = eventsOf(mpi, () => [1, 2].map((peer) => world.rank === 0 && world.sendValue(0, peer)));
  if (world.rank === 1 || world.rank === 2) world.recvValue(0);
  const devicesTo = (peer) => [
    ...new Set(steps.filter((step) => step.type === 'protocol' && step.peer === peer).map(({ device }) => device)),
  ];
  return { devices: [1, 2].map(devicesTo), barrierSends: barrier.some(({ operation }) => operation === 'send') };
};
