import type { Region, Team } from '../../core/index.js';

/** The pieces of a buffer from `first` up to but not including `end`, as one region. Without `end`, one piece. */
export type Pieces = (first: number, end?: number) => Region;

/** Cuts a buffer where `startOf` says. */
export function piecesAt(whole: Region, startOf: (piece: number) => number): Pieces {
  return (first, end = first + 1) => whole.slice(startOf(first), startOf(end) - startOf(first));
}

/** Cuts a buffer into `count` pieces of whole items. The first pieces may have one item more than the rest. */
export function evenPieces(whole: Region, count: number, itemBytes = 1): Pieces {
  const items = whole.bytes === 0 ? 0 : whole.bytes / itemBytes;
  const extra = items % count;
  const each = (items - extra) / count;
  return piecesAt(whole, (piece) => (piece * each + Math.min(piece, extra)) * itemBytes);
}

/** Cuts a buffer into pieces of the given sizes. */
export function piecesOfSizes(whole: Region, sizes: readonly number[]): Pieces {
  const starts = [0];
  for (const bytes of sizes) starts.push(starts[starts.length - 1] + bytes);
  return piecesAt(whole, (piece) => starts[piece]);
}

/** Scratch memory in which blocks that lie apart can travel as one message. */
export function packedLike(team: Team, blocks: readonly Region[]): Pieces {
  const sizes = blocks.map(({ bytes }) => bytes);
  return piecesOfSizes(team.scratch(sizes.reduce((sum, bytes) => sum + bytes, 0)), sizes);
}

/** Copies each piece to its block. */
export function unpackPieces(piece: Pieces, blocks: readonly Region[]): void {
  blocks.forEach((block, i) => block.copyFrom(piece(i)));
}
