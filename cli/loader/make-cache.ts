// The build runs this. It starts a rank first, so that the cache also holds the functions that start-up calls.
import { renameSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { runLibrary } from './library.js';

const { library, script, cacheFile } = runLibrary();
void library.init().then((mpi) => {
  mpi.world.allreduceValue(1);
  mpi.finalize();
  const draft = `${fileURLToPath(cacheFile)}.${process.pid}`;
  writeFileSync(draft, script.createCachedData());
  renameSync(draft, cacheFile);
});
