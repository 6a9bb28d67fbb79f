// A view's filetype, and every buffer that is read or written through it, must be made of whole etypes.
import type { Region } from '../../../../core/index.js';
import type { Finding, FindingPlace } from '../../common/finding.js';
import type { FileView } from '../recording/file-handle.js';
import { firstDifference, signatureOf } from '../signature.js';
import { MOST_BLOCKS } from '../spans.js';
import { error } from './verdict.js';

function foreign(
  what: string,
  data: Pick<Region, 'type' | 'bytes'>,
  { etype }: FileView,
  at: FindingPlace,
): Finding | undefined {
  const difference = firstDifference(signatureOf(data), signatureOf({ type: etype, bytes: data.bytes }));
  if (difference === undefined) return undefined;
  const problem = `On rank ${at.rank}, the ${what} has ${difference.a} where the view's etype has ${difference.b}.`;
  return error('file-type', [at], problem, `Build the ${what} of the etype, or make the etype BYTE.`);
}

export function foreignBuffer(view: FileView, buffer: Region, at: FindingPlace): Finding | undefined {
  return foreign('buffer', buffer, view, at);
}

export function foreignFiletype(view: FileView, at: FindingPlace): Finding | undefined {
  const { etype, filetype } = view;
  const mismatch = foreign('filetype', { type: filetype, bytes: filetype.size }, view, at);
  if (mismatch !== undefined || !etype.dense || filetype.size === 0) return mismatch;
  const { offsets, lengths } = filetype.flatten({ count: 2, maxBlocks: MOST_BLOCKS });
  const holes = offsets.slice(1).map((offset, i) => offset - offsets[i] - lengths[i]);
  const odd = holes.find((hole) => hole > 0 && hole % etype.extent !== 0);
  if (odd === undefined) return undefined;
  const problem = `On rank ${at.rank}, the filetype has a hole of ${odd} bytes, and the etype an extent of ${etype.extent}.`;
  return error('file-type', [at], problem, 'Make every hole a whole number of etypes, or make the etype BYTE.');
}
