// Every file that MPICH and Open MPI wrote through views, under every driver. `npm test` takes only a sample.
import { job } from '../support/ranks.js';

const inIo = (name) => new URL(`../io/${name}`, import.meta.url);

test.each(['lustre', 'gpfs', 'nfs, by locks', 'nfs, by close-to-open'])('all file views under %s', async (driver) => {
  const data = { names: [`file views under ${driver}`], reached: new Int32Array(4), data: { every: 1 } };
  const options = { ranks: 4, nodes: 4, plugins: [inIo('models-plugin.ts')], data };
  await expect(job(inIo('drivers.ranks.ts'), options)).resolves.toHaveLength(4);
});
