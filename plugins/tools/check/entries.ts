// What each rank writes in its journal for rank 0. All ranks named here are world ranks, unless a field says otherwise.
import type { Finding, FindingPlace } from '../common/finding.js';
import type { Signature } from './signature.js';
import type { Spans } from './spans.js';

/** The start of an operation. A rank numbers its operations in order. */
interface Start {
  readonly id: number;
  /** The communicator, window or file. */
  readonly comm: string;
  readonly at: FindingPlace;
}

export interface SendEntry extends Start {
  readonly kind: 'send';
  readonly peer: number;
  readonly tag: number;
  readonly mode: 'standard' | 'synchronous' | 'ready' | 'buffered';
  readonly signature?: Signature;
}

/** A receive, or a matched probe, which has no signature until its `claim`. */
export interface RecvEntry extends Start {
  readonly kind: 'recv';
  readonly peer: number;
  readonly tag: number;
  readonly signature?: Signature;
}

/** What one side of a collective holds: the same for every rank, or something for each of some ranks. */
export interface Blocks {
  readonly all?: Signature;
  readonly each?: Readonly<Record<number, Signature>>;
}

export interface CollectiveEntry extends Start {
  readonly kind: 'collective';
  /** How many ranks take part. */
  readonly size: number;
  /** Who they are. Given with the first call on `comm`. */
  readonly members?: readonly number[];
  readonly particulars: Particulars;
  /** Stands for a blocking `DoneEntry` that follows at once. */
  waited?: boolean;
}

/** What a rank's arguments to a collective call say. Repeated calls share one object. */
export interface Particulars {
  /** On an intercommunicator, a number that tells the two sides apart. Data goes only from one to the other. */
  readonly side?: number;
  /** The root, unless this rank's arguments do not say. */
  readonly root?: number;
  readonly op?: string;
  readonly sends?: Blocks;
  readonly receives?: Blocks;
  /** The only ranks that this one may have to wait for. */
  readonly sources?: readonly number[];
  /** In `setView`. */
  readonly etypeExtent?: number;
  /** In a call on the shared file pointer, a description of the whole view. */
  readonly wholeView?: string;
}

/** The program has learnt that an operation is over. */
export interface DoneEntry {
  readonly kind: 'done';
  readonly id: number;
  /** Whether the rank could do nothing else until then. */
  readonly blocking: boolean;
  /** Of a receive, the message's sender and tag. */
  readonly match?: { readonly peer: number; readonly tag: number };
  /** It was cancelled, or never matched. */
  readonly void?: boolean;
  /** The program never waited for it. */
  readonly abandoned?: boolean;
}

export interface AccessEntry {
  readonly kind: 'access';
  readonly window: string;
  readonly peer: number;
  readonly effect: 'put' | 'get' | 'atomic';
  readonly epoch: string;
  readonly spans: Spans;
  readonly at: FindingPlace;
}

/** Completes a rank's accesses to one target or to all. A local flush completes only what reads. */
export interface FlushEntry {
  readonly kind: 'flush';
  readonly window: string;
  readonly peer?: number;
  readonly local?: boolean;
}

export interface FileEntry {
  readonly kind: 'file';
  readonly action: 'open' | 'close' | 'sync' | 'resize' | 'delete' | 'read' | 'write';
  readonly path: string;
  readonly at: FindingPlace;
  /** The file's size: after an open or a resize, and before a read. */
  readonly size?: number;
  readonly spans?: Spans;
  /** Set if the access may touch bytes beyond its spans. */
  readonly partial?: boolean;
  readonly atomic?: boolean;
  /** The collective open that the handle came from. */
  readonly handle?: string;
  /** In an independent call on the shared file pointer: which of the handle's views it has, and its description. */
  readonly sharedView?: { readonly number: number; readonly whole: string };
}

export type Entry =
  | SendEntry
  | RecvEntry
  | CollectiveEntry
  | DoneEntry
  | AccessEntry
  | FlushEntry
  | FileEntry
  | { readonly kind: 'claim'; readonly id: number; readonly signature: Signature; readonly at: FindingPlace }
  /** A lock, an atomic read or a look at a window, by which the rank may have learnt of anything that others did. */
  | { readonly kind: 'acquire' }
  | { readonly kind: 'freed'; readonly window: string }
  | { readonly kind: 'finding'; readonly finding: Finding }
  | { readonly kind: 'end' };
