import type { BaseCommunicator } from '../../../../core/index.js';
import type { FindingPlace } from '../../common/finding.js';
import type { Particulars } from '../entries.js';
import type { Desk, Operation, Proceed } from './desk.js';

const teams = new WeakMap<BaseCommunicator, Team>();

/** Ranks that make collective calls in one order: those of a communicator, a window, a file or a persistent call. */
export class Team {
  private children = 0;
  private introduced = false;

  private constructor(
    private readonly desk: Desk,
    readonly id: string,
    readonly members: readonly number[],
    private readonly comm?: BaseCommunicator,
  ) {}

  static of(desk: Desk, comm: BaseCommunicator): Team {
    if (!teams.has(comm)) {
      const { local, remote = [] } = desk.inspector.ranksOf(comm);
      teams.set(comm, new Team(desk, desk.inspector.identify(comm), [...local, ...remote], comm));
    }
    return teams.get(comm)!;
  }

  /** The same ranks with an order of their own. They all ask for it at the same call. */
  child(): Team {
    return new Team(this.desk, `${this.id}/${++this.children}`, this.members);
  }

  /** `refused` tells, after an error, whether the call ended before it involved another rank. */
  operation(at: FindingPlace, particulars: Particulars = {}, refused?: (error: unknown) => boolean): Operation {
    const { id: comm, members, desk } = this;
    const { journal, inspector } = desk;
    return (proceed) => {
      const id = journal.nextId();
      const { length: size } = members;
      const entry = journal.add({
        kind: 'collective',
        id,
        comm,
        at,
        size,
        members: this.introduced ? undefined : members,
        particulars,
      });
      const end = (blocking: boolean): void => journal.endCollective(entry, blocking);
      const begun = this.comm && inspector.collectivesOn(this.comm);
      try {
        const result = proceed();
        this.introduced = true;
        return [result, end];
      } catch (error) {
        const alone = this.comm ? begun === inspector.collectivesOn(this.comm) : refused?.(error);
        if (!alone || !journal.retract(entry)) end(false);
        throw error;
      }
    };
  }

  /** Makes a blocking call that has no buffers. */
  call(at: FindingPlace, proceed: Proceed, particulars?: Particulars, refused?: (error: unknown) => boolean): unknown {
    return this.desk.perform('blocking', { at, buffers: {} }, this.operation(at, particulars, refused), proceed);
  }
}
