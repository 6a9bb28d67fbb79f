import { IN_PLACE, Op, type MpiError, type RequestScript, type Status } from '../../core/index.js';
import { Access, type Operation } from '../access.js';
import { agree } from '../agreement.js';
import { fileError } from '../errors.js';
import { independent, moveAlone } from '../independent.js';
import type { OpenFile } from '../open-file.js';
import { hintedAlone, survey, wantsAggregators } from './survey.js';
import { twoPhase } from './two-phase.js';

/** What a rank brings to a collective read or write: an access to make, the status of one made, or an error. */
export type Part = Access | Status | MpiError;

export function* collective(
  file: OpenFile,
  call: string,
  operation: Operation,
  part: Part,
  background: boolean,
): RequestScript<Status> {
  const access = part instanceof Access ? part : undefined;
  let outcome = part;
  // A write in the background takes no locks, so it must not begin before every rank has stopped rewriting holes.
  const unsurveyed = file.atomic || (hintedAlone(file, operation) && !background);
  const found = unsurveyed ? undefined : yield* survey(file, operation, access, background);
  try {
    if (access && found && wantsAggregators(file, found)) {
      outcome = access.complete(yield* twoPhase(file, access, found));
    } else if (access && !found?.failed) {
      outcome = access.complete(background ? yield* independent(file, access, false) : moveAlone(file, access));
    }
  } catch (error) {
    outcome = fileError(error, file.path, call);
  }
  const failure = outcome instanceof Error ? outcome : undefined;
  if (background || anyFailed(file, failure)) yield* agree(file.comm, call, failure);
  return outcome as Status;
}

/** Quicker than `agree` where nothing has, since a blocking reduction can use shared memory. */
function anyFailed({ comm, failureFlag: flag }: OpenFile, failure: MpiError | undefined): boolean {
  flag[0] = failure ? 1 : 0;
  comm.allreduce(IN_PLACE, flag, Op.MAX);
  return flag[0] === 1;
}
