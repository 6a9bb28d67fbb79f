// Memory that an operation fills is its alone, and it may fill no byte twice.
import type { Region } from '../../../../core/index.js';
import type { Finding, FindingPlace } from '../../common/finding.js';
import { bytesName, firstOverlap, type Cover } from '../spans.js';
import { error } from './verdict.js';

/** One buffer of one operation. */
export interface BufferUse {
  readonly region: Region;
  /** Its bytes in the array's `ArrayBuffer`. */
  readonly cover: Cover;
  readonly writes: boolean;
  readonly at: FindingPlace;
}

export function repeatedBytes({ region, cover, writes, at }: BufferUse): Finding | undefined {
  if (!writes || !cover.repeats) return undefined;
  const problem = `On rank ${at.rank}, ${at.call} fills a buffer of ${region.type.name} that names some bytes twice.`;
  return error('buffer-overlap', [at], problem, 'Receive with a type whose blocks do not overlap.');
}

/** `others` lie in the same `ArrayBuffer`. */
export function overlappingBuffers(use: BufferUse, others: readonly BufferUse[]): Finding | undefined {
  const { at } = use;
  for (const other of others) {
    const shared = (use.writes || other.writes) && firstOverlap(use.cover.spans, other.cover.spans);
    if (!shared) continue;
    const which = `On rank ${at.rank}, ${bytesName(shared)} of an ArrayBuffer`;
    if (other.at === at && other.region !== use.region && other.writes !== use.writes) {
      const remedy = 'Keep them apart, or use sendrecvReplace or IN_PLACE.';
      return error('buffer-overlap', [at], `${which} are in both buffers of ${at.call}.`, remedy);
    }
    const problem = `${which} are given to ${at.call} while ${other.at.call} still owns them.`;
    return error('buffer-overlap', [at, other.at], problem, 'Wait for the earlier operation, or use another buffer.');
  }
  return undefined;
}
