// Times the two ways of each rule on a file.
import { dirname, join } from 'node:path';
import type { Communicator } from '../../core/index.js';
import { Datatype, MpiFile } from './library.js';
import type { Report, RuleResult } from './protocol.js';
import { timeInTurn } from './rounds.js';
import { BYTES_PER_RANK, rulesFor, type Rule } from './rules.js';
import { judge, median } from './statistics.js';

function check(comm: Communicator, path: string, { rule, kind, ways }: Rule, seconds: number): RuleResult {
  // A handle for each way, so that neither pays for locks or hints that the other needs.
  const files = ways.map(({ hints }) => MpiFile.open(comm, path, { access: 'readwrite', hints }));
  const timed = ways.map(({ prepare, run }, i) => ({
    prepare(): void {
      files[i].setView(0, Datatype.BYTE);
      prepare?.(files[i]);
    },
    run: () => run(files[i]),
  }));
  const [first, second] = timeInTurn(comm, timed, seconds);
  for (const file of files) file.close();
  const names = [ways[0].name, ways[1].name] as const;
  return { rule, kind, ways: names, seconds: [median(first), median(second)], verdict: judge(first, second) };
}

export function measureFiles(comm: Communicator, scratch: string, seconds: number): Report['files'] {
  const path = join(scratch, 'data');
  const contents = new Uint8Array(BYTES_PER_RANK).fill(1);
  let driver = '';
  const rules = rulesFor(comm).map((rule, _, all) => {
    // Each rule starts from a full file, whatever the last one left.
    const file = MpiFile.open(comm, path, { access: 'write', create: true });
    file.writeAtAll(comm.rank * BYTES_PER_RANK, contents);
    driver = file.getInfo().romio_filesystem_type;
    file.close();
    return check(comm, path, rule, seconds / all.length);
  });
  return { folder: dirname(scratch), driver, rules };
}
