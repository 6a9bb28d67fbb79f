import type { ArrayOrder, Distribution } from './array-shapes.js';
import type { Datatype } from './datatype.js';

/**
 * The call that made a type: `Datatype[combiner](...args)` makes it again. A predefined type is `'named'`, and is
 * `Datatype[args[0]]`.
 * @group Programs
 */
export type DatatypeContents =
  | { combiner: 'named'; args: [name: string] }
  | { combiner: 'dup'; args: [base: Datatype] }
  | { combiner: 'contiguous'; args: [count: number, base: Datatype] }
  | { combiner: 'vector' | 'hvector'; args: [count: number, blockLength: number, stride: number, base: Datatype] }
  | { combiner: 'indexed' | 'hindexed'; args: [blockLengths: number[], displacements: number[], base: Datatype] }
  | { combiner: 'indexedBlock' | 'hindexedBlock'; args: [blockLength: number, displacements: number[], base: Datatype] }
  | { combiner: 'struct'; args: [blockLengths: number[], displacements: number[], types: Datatype[]] }
  | { combiner: 'resized'; args: [base: Datatype, lb: number, extent: number] }
  | {
      combiner: 'subarray';
      args: [sizes: number[], subsizes: number[], starts: number[], order: ArrayOrder, base: Datatype];
    }
  | {
      combiner: 'darray';
      args: [
        size: number,
        rank: number,
        sizes: number[],
        distributions: Distribution[],
        blockSizes: (number | null)[],
        grid: number[],
        order: ArrayOrder,
        base: Datatype,
      ];
    };

/**
 * How a type was made, without the arguments.
 * @group Programs
 */
export interface DatatypeEnvelope {
  /** The constructor, or `'named'` for a predefined type. */
  combiner: DatatypeContents['combiner'];
  /** The longest chain of constructors down to a predefined type, for which it is 0. */
  depth: number;
}
