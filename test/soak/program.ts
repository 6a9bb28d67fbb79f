// One job of the soak. Lanes of episodes run side by side: an episode is a generator, and all ranks advance the lanes
// in the same random order. So requests, epochs and files stay open across the others' steps, and yet no step waits
// for a later one. That holds only while an episode yields equally often on every rank.
import { openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { init } from 'tsmpi';
import { COLLECTIVES } from './collectives.js';
import { FILES } from './files.js';
import { acrossGroups } from './intercommunicators.js';
import { MESSAGES } from './messages.js';
import { Random } from './random.js';
import { Rank } from './rank.js';
import { shmemRings } from './shmem.js';
import { amongNeighbours } from './topologies.js';
import { WINDOWS } from './windows.js';

const LINE = 80;
const [seed, steps] = process.argv.slice(2, 4).map(Number);
const folder = process.argv[4];

const mpi = await init();
const { world } = mpi;
const random = new Random(seed);
const rank = new Rank(mpi, random.at(world.rank), folder);
const progress = openSync(join(folder, 'progress'), 'r+');
const report = (text) => writeSync(progress, `rank ${world.rank}: ${text}`.padEnd(LINE - 1) + '\n', world.rank * LINE);

const lanes = [
  { episodes: MESSAGES, comm: world },
  { episodes: MESSAGES, comm: world.split(0, -world.rank) },
  { episodes: MESSAGES, comm: world.dup() },
  { episodes: COLLECTIVES, comm: world },
  { episodes: COLLECTIVES, comm: world },
  { episodes: COLLECTIVES, comm: world.split(world.rank % 3 === 1 ? 1 : 0) },
  { episodes: WINDOWS },
  { episodes: WINDOWS },
  { episodes: FILES },
  { episodes: [acrossGroups, amongNeighbours, shmemRings], comm: world },
];

for (let step = 0; ; step++) {
  const open = lanes.filter(({ running }) => step < steps || running !== undefined);
  if (open.length === 0) break;
  const lane = random.pick(open);
  if (lane.running === undefined) {
    lane.episode = random.pick(lane.episodes);
    lane.running = lane.episode(rank, random.fork(), lane.comm);
  }
  report(`step ${step}, in ${lane.episode.name}`);
  if (rank.own.chance(0.01)) rank.lookAway(rank.own.between(1, 5));
  if ((await lane.running.next()).done) lane.running = undefined;
}

report('at the end');
const counts = world.gatherValue(rank.counts);
if (world.rank === 0) console.log(JSON.stringify(counts));
