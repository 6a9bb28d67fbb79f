// Runs the conformance cases of messages, collectives and windows, and gives what the checker found in them.
import { findingsOf } from 'tsmpi';
import conformance from '../conformance/suite.js';
import { windowCases } from '../conformance/windows.js';
import { suite } from '../support/suite.js';

export default async function (mpi, data) {
  const findings = [];
  findingsOf(mpi).subscribe((finding) => findings.push(finding));
  for (const cases of [conformance, suite(windowCases)]) {
    await cases(mpi, { names: cases.names, reached: new Int32Array(mpi.world.size), data });
  }
  mpi.finalize();
  return findings;
}
