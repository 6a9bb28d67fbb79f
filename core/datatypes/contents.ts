import type { ArrayOrder, Distribution } from './array-shapes.js';
import type { Datatype } from './datatype.js';

/**
 * The call that made a type: `Datatype[combiner](...args)` makes it again. A predefined type is `'named'`, and is
 * `Datatype[args[0]]`.
 * @group Programs
 */
export type DatatypeContents =
  | DatatypeConstruction<'named', [name: string]>
  | DatatypeConstruction<'dup', [base: Datatype]>
  | DatatypeConstruction<'contiguous', [count: number, base: Datatype]>
  | DatatypeConstruction<'vector' | 'hvector', [count: number, blockLength: number, stride: number, base: Datatype]>
  | DatatypeConstruction<'indexed' | 'hindexed', [blockLengths: number[], displacements: number[], base: Datatype]>
  | DatatypeConstruction<
      'indexedBlock' | 'hindexedBlock',
      [blockLength: number, displacements: number[], base: Datatype]
    >
  | DatatypeConstruction<'struct', [blockLengths: number[], displacements: number[], types: Datatype[]]>
  | DatatypeConstruction<'resized', [base: Datatype, lb: number, extent: number]>
  | DatatypeConstruction<
      'subarray',
      [sizes: number[], subsizes: number[], starts: number[], order: ArrayOrder, base: Datatype]
    >
  | DatatypeConstruction<
      'darray',
      [
        size: number,
        rank: number,
        sizes: number[],
        distributions: Distribution[],
        blockSizes: (number | null)[],
        grid: number[],
        order: ArrayOrder,
        base: Datatype,
      ]
    >;

/**
 * One case of {@link DatatypeContents}.
 * @typeParam Combiner - The constructor's name.
 * @typeParam Args - Its parameters.
 * @group Programs
 */
export interface DatatypeConstruction<Combiner, Args> {
  /** The constructor that was called. */
  combiner: Combiner;
  /** What it was given. */
  args: Args;
}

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
