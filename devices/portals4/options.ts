import type { Address, EntryBasics } from '../portals/api/options.js';
import type { Counter, Trigger } from './counter.js';

/** An entry of a priority or overflow list. */
export interface EntryOptions extends EntryBasics {
  /**
   * The list to append it to.
   * @default 'priority'
   */
  readonly list?: 'priority' | 'overflow';
  /**
   * Unlinks it after one operation.
   * @default false
   */
  readonly useOnce?: boolean;
  /** With a local offset, unlinks it once fewer bytes than this are left. */
  readonly minFree?: number;
  /** Counts its operations. */
  readonly counter?: Counter;
  /**
   * Counts their bytes instead.
   * @default false
   */
  readonly countBytes?: boolean;
}

/** A put or a get. */
export interface RequestOptions extends Address {
  /** Counts the operation's end: its acknowledgement or reply, or its leaving if it awaits neither. */
  readonly counter?: Counter;
  /** Holds the operation back. It reads its data when it starts. */
  readonly trigger?: Trigger;
}

/** An atomic operation. It takes no header data. */
export interface AtomicOptions extends Omit<RequestOptions, 'headerData'> {
  /** What is done to each element of the target. The last seven take only integers. */
  readonly op:
    | 'min'
    | 'max'
    | 'sum'
    | 'prod'
    | 'swap'
    | 'compareSwap'
    | 'maskedSwap'
    | 'band'
    | 'bor'
    | 'bxor'
    | 'land'
    | 'lor'
    | 'lxor';
  /** The value that `compareSwap` expects, or the bits that `maskedSwap` replaces. */
  readonly operand?: number | bigint;
}
