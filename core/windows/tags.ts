import { FINALIZE_TAG } from '../collectives/collective.js';

/** The tags of a window's messages, in the collective context of its own communicator. */
export const Tag = {
  Packet: FINALIZE_TAG + 16,
  PutData: FINALIZE_TAG + 17,
  GetData: FINALIZE_TAG + 18,
  Post: FINALIZE_TAG + 19,
  Complete: FINALIZE_TAG + 20,
  Free: FINALIZE_TAG + 21,
} as const;
