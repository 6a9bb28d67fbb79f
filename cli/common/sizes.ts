import type { CollectiveOperation } from '../../core/contracts/algorithm.js';
import { setting } from '../../core/settings/setting.js';

/** Reads and writes sizes as settings do. */
export const SIZE = setting.bytes({ help: '', default: 0, min: 0, max: Number.MAX_SAFE_INTEGER });

/** The operations for which no size is known to all ranks, so that tables see 0 bytes. */
export const UNSIZED: readonly CollectiveOperation[] = ['barrier', 'gatherv', 'scatterv', 'alltoallv'];
