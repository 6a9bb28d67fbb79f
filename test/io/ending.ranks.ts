// Programs that end badly with a file open.
import { MpiFile } from 'tsmpi';
import { pattern } from '../support/suite.js';
import { NEW } from './support.js';

export default ({ world }, { path, ending }) => {
  using file = MpiFile.open(world, path, NEW);
  file.iwriteAt(100_000 * world.rank, pattern(100_000, world.rank));
  file.sync();
  if (ending === 'kill') process.kill(process.pid, 'SIGKILL');
  if (world.rank === 1) throw new Error('the real cause');
  world.barrier();
};
