// What the name of a call says about it.
import type { Category } from './format.js';

/** What a call acts on. A request or a plain function counts as `none`. */
export type TargetKind = 'communicator' | 'window' | 'file' | 'none';

export interface CallTraits {
  category: Category;
  /** Whether it only asks or computes something locally, and so is left out. */
  trivial: boolean;
  /** Whether all ranks of its target make it, in the same order, and it blocks. */
  together: boolean;
  /** Whether programs repeat it until something happens. */
  polls: boolean;
  /** Which argument is the peer, or -1. In a point-to-point call the tag follows it. */
  peerAt: number;
  /** Whether the peer and the tag default to wildcards. */
  receives: boolean;
}

const COLLECTIVE = /^i?(barrier|bcast|(all)?(reduce|gather)|scatter|alltoall|(ex)?scan|neighbor)/;
const CREATION = /^(dup|split|create(?!Group|Intercomm)|sub$)/;
const TRIVIAL = /^(wtime|alloc$|compare$|shift|sharedQuery|get(?!$|Accumulate|Size)|(set|delete)Attr)/;
const TOGETHER: Record<TargetKind, RegExp> = {
  communicator: new RegExp(`(?!i|.*Init$)(${COLLECTIVE.source}|${CREATION.source})`),
  window: /^(fence|free|create|allocate)/,
  file: /^(open|close|sync|setView|setSize|preallocate|(read|write)(At)?All$|(read|write)Ordered$)/,
  none: /^finalize$/,
};

function categoryOf(name: string, target: TargetKind): Category {
  if (target === 'window') return 'one-sided';
  if (target === 'file') return 'file';
  if (/^(wait|test|await)/.test(name)) return 'wait';
  if (COLLECTIVE.test(name)) return 'collective';
  return /send|recv|probe|^start/.test(name) ? 'point-to-point' : 'other';
}

function peerPosition(name: string, target: TargetKind): number {
  if (target === 'window') return /^(lock|unlock|flush|flushLocal)$/.test(name) ? 0 : -1;
  if (target !== 'communicator') return -1;
  // Of the two peers of a sendrecv, the source is the one that it usually waits for.
  if (/^i?sendrecv/.test(name)) return name.endsWith('Replace') ? 3 : 4;
  if (/probe|recvValue/.test(name)) return 0;
  return /send|recv/.test(name) ? 1 : -1;
}

export function traitsOf(name: string, target: TargetKind): CallTraits {
  return {
    category: categoryOf(name, target),
    trivial: TRIVIAL.test(name),
    together: TOGETHER[target].test(name),
    polls: /^(test|im?probe)/.test(name),
    peerAt: peerPosition(name, target),
    receives: /recv|probe/.test(name),
  };
}
