import { BaseCommunicator } from '../communicators/base.js';
import { Communicator } from '../communicators/communicator.js';
import { mergePlan, splitPlan, type Membership } from '../communicators/creation.js';
import { checkSubgroup, type Group } from '../communicators/group.js';
import { UNDEFINED } from '../constants.js';

/**
 * Two groups with no rank in common. Every source and destination is a rank of the other side, and collectives carry
 * data from each side to the other. The calls that make one from another are collective over both sides.
 * @group Programs
 */
export class Intercommunicator extends BaseCommunicator {
  /** The ranks of the other side. */
  readonly remoteGroup: Group = this.port.group;
  /** How many ranks the other side has. */
  readonly remoteSize: number = this.port.size;
  /** @internal */
  readonly remake = (membership: Membership): Intercommunicator => new Intercommunicator(this.port.runtime, membership);

  /** Makes one communicator of both sides. The side that passes true gets the higher ranks. */
  merge(high = false): Communicator {
    return new Communicator(this.port.runtime, this.collective.run(mergePlan(this.collective, high, 'merge')));
  }

  /** Makes one intercommunicator for each colour that both sides have, ordered by key. Other ranks get undefined. */
  split(color: number | undefined = UNDEFINED, key = 0): Intercommunicator | undefined {
    return this.collective.run(splitPlan(this.collective, color, key, 'split', this.remake));
  }

  /** Joins a subgroup of each side, which all ranks of that side give. Undefined outside them, or if one is empty. */
  create(group: Group): Intercommunicator | undefined {
    checkSubgroup(this.group, group, 'create');
    const color = group.rank === UNDEFINED ? UNDEFINED : 0;
    return this.collective.run(splitPlan(this.collective, color, group.rank, 'create', this.remake));
  }
}
