import type { Region } from '../../core/index.js';
import type { Pointer } from '../common/direct/pointer.js';

/** The distance between two members' address spaces. 8,192 members fit in the 53 bits of a number. */
const MEMBER_STRIDE = 2 ** 40;

/** One member's memory, as this rank has mapped it. */
interface AddressSpace {
  /** Undefined for memory that the member could not share. */
  view(pointer: Pointer): Region | undefined;
}

/**
 * The remote translation table of an application team. The members' address spaces lie at regular intervals, so the
 * upper bits of an address name its owner, and a pointer means the same to every member.
 */
export class RemoteTranslationTable {
  private readonly base: number;

  /** `members` are the team's world ranks. */
  constructor(
    private readonly members: readonly number[],
    rank: number,
    private readonly spaceOf: (rank: number) => AddressSpace,
  ) {
    this.base = members.indexOf(rank) * MEMBER_STRIDE;
  }

  /** Turns a pointer into this rank's memory into one for the team. */
  globalize({ segment, offset, bytes }: Pointer): Pointer {
    return { segment, offset: this.base + offset, bytes };
  }

  translate({ segment, offset, bytes }: Pointer): Region | undefined {
    const owner = this.members[Math.floor(offset / MEMBER_STRIDE)];
    return this.spaceOf(owner).view({ segment, offset: offset % MEMBER_STRIDE, bytes });
  }
}
