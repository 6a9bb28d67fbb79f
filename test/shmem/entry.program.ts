// createRequire makes the launcher load this through Node's hooks, which the other cases do not need.
import { createRequire } from 'node:module';
import { init, MpiError } from 'tsmpi';
import { Shmem } from 'tsmpi/shmem';

using shmem = Shmem.init(await init());
try {
  shmem.malloc(Uint8Array, 5000);
} catch (error) {
  console.log(createRequire(import.meta.url)('tsmpi/shmem').Shmem === Shmem, error instanceof MpiError, error.message);
}
