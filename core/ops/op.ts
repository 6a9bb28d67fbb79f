import type { Reduction } from '../contracts/algorithm.js';
import type { Datatype } from '../datatypes/datatype.js';
import { MpiError, show } from '../errors.js';
import type { TypedArray } from '../memory/typed-array.js';
import { predefinedReduction, userReduction, type PredefinedName } from './reductions.js';

/**
 * Combines two arrays of packed items, element by element: `inout = input op inout`. The arrays are of the type's
 * element class, or bytes if it mixes several.
 * @group Programs
 */
export type UserFunction<T extends TypedArray = TypedArray> = (input: T, inout: T, type: Datatype) => void;

/**
 * An associative operator for reductions.
 * @group Programs
 */
export class Op {
  /** The sum. Integers wrap around. */
  static readonly SUM = Op.predefined('SUM');
  /** The product. Integers wrap around. */
  static readonly PROD = Op.predefined('PROD');
  /** The greatest; NaN if any is NaN. */
  static readonly MAX = Op.predefined('MAX');
  /** The least; NaN if any is NaN. */
  static readonly MIN = Op.predefined('MIN');
  /** 1 if no integer is 0. */
  static readonly LAND = Op.predefined('LAND');
  /** 1 if any integer is not 0. */
  static readonly LOR = Op.predefined('LOR');
  /** 1 if an odd number of the integers are not 0. */
  static readonly LXOR = Op.predefined('LXOR');
  /** Bitwise and. */
  static readonly BAND = Op.predefined('BAND');
  /** Bitwise or. */
  static readonly BOR = Op.predefined('BOR');
  /** Bitwise exclusive or. */
  static readonly BXOR = Op.predefined('BXOR');
  /** On pair types such as `FLOAT64_INT32`: the greatest value, with the least index that has it. */
  static readonly MAXLOC = Op.predefined('MAXLOC');
  /** On pair types such as `FLOAT64_INT32`: the least value, with the least index that has it. */
  static readonly MINLOC = Op.predefined('MINLOC');
  /** For windows only: the new value replaces the old. */
  static readonly REPLACE = Op.oneSided('REPLACE');
  /** For window operations that fetch: the old value stays. */
  static readonly NO_OP = Op.oneSided('NO_OP');

  /** Its name, or `user` for one that a program made. */
  readonly name: string;
  /** Whether the operands may be combined in any order. If not, they combine in ascending rank order. */
  readonly commutative: boolean;
  private lastType: Datatype | undefined = undefined;
  private lastReduction: Reduction | undefined = undefined;

  private constructor(
    name: string,
    commutative: boolean,
    private readonly bind: (type: Datatype, call: string) => Reduction,
  ) {
    this.name = name;
    this.commutative = commutative;
  }

  /** Makes an operator of a function. It counts as not commutative unless you say that it is. */
  static create<T extends TypedArray = TypedArray>(
    combine: UserFunction<T>,
    options: { commutative?: boolean } = {},
  ): Op {
    if (typeof combine !== 'function') {
      const remedy = 'Pass (input, inout) => void.';
      throw new MpiError('MPI_ERR_OP', `The operator is ${show(combine)}.`, remedy, { call: 'Op.create' });
    }
    const commutative = options?.commutative ?? false;
    if (
      typeof options !== 'object' ||
      typeof commutative !== 'boolean' ||
      Object.keys(options ?? {}).some((key) => key !== 'commutative')
    ) {
      const remedy = 'Pass { commutative: true }, { commutative: false } or nothing.';
      throw new MpiError('MPI_ERR_ARG', 'The options are not understood.', remedy, { call: 'Op.create' });
    }
    return new Op('user', commutative, (type) => userReduction(combine as UserFunction, commutative, type));
  }

  private static predefined(name: PredefinedName): Op {
    return new Op(name, true, (type, call) => predefinedReduction(name, type, call));
  }

  private static oneSided(name: string): Op {
    return new Op(name, false, (_, call) => {
      throw new MpiError('MPI_ERR_OP', `${name} is only for windows.`, 'Reduce with another operator.', { call });
    });
  }

  /** @internal */
  static reduction(op: Op, type: Datatype, call: string): Reduction {
    if (!(op instanceof Op)) {
      throw new MpiError('MPI_ERR_OP', `The operator is ${show(op)}.`, 'Pass Op.SUM or another Op.', { call });
    }
    if (op.lastType !== type) {
      op.lastReduction = op.bind(type, call);
      op.lastType = type;
    }
    return op.lastReduction!;
  }
}
