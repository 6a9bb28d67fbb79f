// Takes a failure on one rank to all.
import { IN_PLACE, MpiError, Op, type Communicator, type ErrorCode, type RequestScript } from '../core/index.js';
import { attempt, refuse } from './errors.js';

type Told = [code: ErrorCode, problem: string, remedy: string, rank: number];

/** A value that all ranks must give, under the name that an error calls it by. */
export type Same = Readonly<Record<string, number>>;

/** Ends on no rank before all have begun. If any has a failure, all throw: the others that of the lowest such rank. */
export function* agree(
  comm: Communicator,
  call: string,
  failure: MpiError | undefined,
  same: Same = {},
): RequestScript {
  const values = Object.values(same);
  const least = Float64Array.of(failure ? comm.rank : comm.size, ...values, ...values.map((value) => -value));
  yield comm.iallreduce(IN_PLACE, least, Op.MIN);
  if (least[0] < comm.size) {
    const told = failure && [failure.code, failure.problem, failure.remedy, failure.rank];
    const [code, problem, remedy, rank] = (yield comm.ibcastValue(told, least[0])) as Told;
    throw failure ?? new MpiError(code, problem, remedy, { call, rank });
  }
  const odd = Object.keys(same).find((_, i) => least[1 + i] !== -least[1 + values.length + i]);
  if (odd) refuse('MPI_ERR_NOT_SAME', `The ranks differ in the ${odd}.`, 'Give the same on every rank.', call);
}

/** Runs a script in a blocking call. */
export function finish<T>(script: RequestScript<T>): T {
  let step = script.next();
  while (!step.done) {
    let value: unknown;
    try {
      value = step.value.wait();
    } catch (error) {
      step = script.throw(error);
      continue;
    }
    step = script.next(value);
  }
  return step.value;
}

/** Runs an action on every rank, and throws on all if it throws on any. It may fill in the values of `same`. */
export function together<T>(comm: Communicator, path: string, call: string, action: () => T, same?: Same): T {
  let result: T | undefined;
  const failure = attempt(path, call, () => (result = action()));
  finish(agree(comm, call, failure, same));
  return result as T;
}
