// A representation other than the native one scales displacements that count elements, and not those that count bytes.
import { Datatype } from '../../../../core/index.js';
import type { Finding, FindingPlace } from '../../common/finding.js';
import type { FileView } from '../recording/file-handle.js';
import { warning } from './verdict.js';

const IN_BYTES = ['hvector', 'hindexed', 'hindexedBlock', 'struct', 'resized'];

/** The first constructor of a type that takes bytes. Every other has one base, so this follows a single chain. */
function byteCombiner(type: Datatype): string | undefined {
  const { combiner, args } = type.getContents();
  if (IN_BYTES.includes(combiner)) return combiner;
  const base = args.at(-1);
  return base instanceof Datatype ? byteCombiner(base) : undefined;
}

export function unportableView({ etype, filetype, datarep }: FileView, at: FindingPlace): Finding | undefined {
  const combiner = datarep === 'external32' ? (byteCombiner(etype) ?? byteCombiner(filetype)) : undefined;
  if (combiner === undefined) return undefined;
  const problem = `Rank ${at.rank}'s external32 view has a type made by ${combiner}, which another MPI may lay out differently.`;
  const remedy = 'Use contiguous, vector, indexed, indexedBlock, subarray or darray.';
  return warning('file-portability', [at], problem, remedy);
}
