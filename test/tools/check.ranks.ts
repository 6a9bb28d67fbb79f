import { writeFileSync } from 'node:fs';
import { findingsOf, init } from 'tsmpi';
import { collectiveCases, messageCases } from './check-messages.js';
import { fileCases, windowCases } from './check-storage.js';

const mpi = await init();
const wrong = process.argv[2] === 'wrong';
const streamed = [];
findingsOf(mpi).subscribe({
  next: (finding) => streamed.push(finding),
  complete: () => mpi.world.rank === 0 && writeFileSync('streamed.json', JSON.stringify(streamed)),
});
const cases = Object.values({ ...messageCases, ...collectiveCases, ...windowCases, ...fileCases });
for (const [index, body] of cases.entries()) await body(mpi.world.dup(), wrong, `file-${index}`);
