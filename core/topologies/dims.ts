import { Arguments, type Integers } from '../datatypes/arguments.js';

const MAX_DIMENSIONS = 1024;
const MAX_RANKS = 2 ** 31 - 1;

/** A checked, private copy of a grid's extents. */
export function checkDims(check: Arguments, dims: Integers, least: number): number[] {
  checkDimensionCount(check, check.length('dims', dims));
  return check.integers('dims', dims).map((n, i) => check.integer(`dims[${i}]`, n, least, MAX_RANKS, 'MPI_ERR_DIMS'));
}

function checkDimensionCount(check: Arguments, count: number): number {
  return check.integer('The number of dimensions', count, 0, MAX_DIMENSIONS, 'MPI_ERR_DIMS');
}

export function product(numbers: readonly number[]): number {
  return numbers.reduce((all, n) => all * n, 1);
}

/**
 * Chooses the extents of a grid of `ranks` ranks, as near to each other as can be, the largest first.
 * `dims` is the number of dimensions, or a list of extents in which each 0 is to be chosen.
 * @group Programs
 */
export function dimsCreate(ranks: number, dims: number | Integers): number[] {
  const check = new Arguments('dimsCreate');
  check.integer('The number of ranks', ranks, 1, MAX_RANKS);
  const given =
    typeof dims === 'number' ? new Array<number>(checkDimensionCount(check, dims)).fill(0) : checkDims(check, dims, 0);
  const fixed = given.filter((extent) => extent > 0);
  const rest = ranks / product(fixed);
  const free = given.length - fixed.length;
  if (!Number.isInteger(rest) || rest < 1 || (free === 0 && rest > 1)) {
    const remedy = 'Fix only extents whose product divides the number of ranks, and leave a 0 for the rest.';
    check.fail(`No grid of ${ranks} ranks fits [${given.join(', ')}].`, remedy, 'MPI_ERR_DIMS');
  }
  const chosen = balancedFactors(rest, free);
  return given.map((extent) => extent || (chosen.shift() ?? 1));
}

function divisorsOf(n: number): number[] {
  const small: number[] = [];
  for (let d = 1; d * d <= n; d++) if (n % d === 0) small.push(d);
  return [...new Set([...small, ...small.map((d) => n / d).reverse()])];
}

/**
 * The descending factors whose largest and smallest differ least, without the 1s at the end. Of several such lists it
 * is one with the greatest smallest factor, as in MPICH, and then the one with the least leading factors.
 */
function balancedFactors(n: number, count: number): number[] {
  const divisors = divisorsOf(n);
  let best = { factors: [] as number[], spread: Infinity, smallest: 0 };
  const improves = (largest: number, smallest: number): boolean =>
    largest - smallest < best.spread || (largest - smallest === best.spread && smallest > best.smallest);
  const extend = (factors: number[], rest: number): void => {
    const left = count - factors.length;
    if (rest === 1) {
      const smallest = left > 0 ? 1 : factors.at(-1)!;
      if (improves(factors[0], smallest)) best = { factors, spread: factors[0] - smallest, smallest };
      return;
    }
    // The smallest factor is at most the geometric mean of those to come; the margin covers rounding.
    const smallestAtMost = Math.floor(rest ** (1 / left) + 1e-6);
    for (const factor of divisors) {
      if (factor > (factors.at(-1) ?? n) || !improves(factors[0] ?? factor, smallestAtMost)) return;
      if (rest % factor === 0 && factor ** left >= rest) extend([...factors, factor], rest / factor);
    }
  };
  if (n > 1) extend([], n);
  return best.factors;
}
