import type { MpiError, Script, Status } from '../../core/index.js';
import { Access, type Operation } from '../access.js';
import { agree, fileError } from '../errors.js';
import { independent } from '../independent.js';
import type { OpenFile } from '../open-file.js';
import { hintedAlone, survey, wantsAggregators } from './survey.js';
import { TwoPhase } from './two-phase.js';

/** One rank's part in a collective read or write. A rank whose arguments were refused brings that error instead. */
export function* collective(
  file: OpenFile,
  call: string,
  operation: Operation,
  part: Access | MpiError,
  background: boolean,
): Script<Status> {
  const access = part instanceof Access ? part : undefined;
  let failure = part instanceof Access ? undefined : part;
  let status: Status | undefined;
  // A write in the background takes no locks, so it must not begin until every rank knows of it.
  const unseen = hintedAlone(file, operation) && !background;
  const found = unseen ? undefined : yield* survey(file, operation, access);
  try {
    if (access && found && wantsAggregators(file, found)) {
      const twoPhase = new TwoPhase(file, access, found);
      const moved = yield* twoPhase.run();
      if (twoPhase.failure) throw twoPhase.failure;
      status = access.complete(moved);
    } else if (access && !found?.failed) status = access.complete(yield* independent(file, access));
  } catch (error) {
    failure = fileError(error, file.path, call);
  }
  yield* agree(file.comm, call, failure);
  return status!;
}
