// Each sender has an allowance of eager data that the receiver may be holding. It spends credit as it sends, and
// gets it back as receives take the messages. Without credit a send waits for its receive.
import { setting, type SettingValues } from '../../core/index.js';

/** Credit goes back in batches of this share of a peer's allowance. */
export const CREDIT_BATCH = 1 / 4;

/** What an eager message costs in credit: its data, and the record that holds it if it is unexpected. */
export function creditFor(bytes: number): number {
  return bytes + 256;
}

/**
 * The settings that bound what a device holds for receives not yet posted.
 * @group Stacks
 */
export interface FlowControlOptions {
  /**
   * The most eager data that a rank holds for receives not yet posted, divided among its peers.
   * @default '16m'
   */
  readonly unexpectedLimit?: number | string;
  /**
   * Makes a sender wait at its share of `unexpectedLimit`. If false, passing the limit is an error at the receiver.
   * @default true
   */
  readonly flowControl?: boolean;
}

export const flowSettings = {
  unexpectedLimit: setting.bytes({
    help: 'The most eager data that a rank holds for receives not yet posted; past its share, a sender waits.',
    default: 16 * 2 ** 20,
    min: 0,
    max: 2 ** 30,
  }),
  flowControl: setting.boolean({
    help: 'Make senders wait at unexpectedLimit; if off, passing it is an error at the receiver.',
    default: true,
  }),
};

export type FlowSettings = SettingValues<typeof flowSettings>;
