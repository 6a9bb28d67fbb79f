// Exact sums in BigInt, and operands on which the order of a floating-point sum shows.

/** A finite double as a whole multiple of 2^-1074. */
function exactly(x) {
  const [bits] = new BigUint64Array(Float64Array.of(Math.abs(x)).buffer);
  const [exponent, fraction] = [bits >> 52n, bits & (2n ** 52n - 1n)];
  const magnitude = exponent === 0n ? fraction : (fraction + 2n ** 52n) << (exponent - 1n);
  return x < 0 ? -magnitude : magnitude;
}

/** The sum, rounded once, with ties to even, to the precision of `View`. */
export function exactSum(operands, View = Float64Array) {
  const special = operands.filter((x) => !Number.isFinite(x));
  if (special.length > 0) return special.reduce((a, b) => a + b);
  if (operands.every((x) => Object.is(x, -0))) return -0;
  const sum = operands.reduce((total, x) => total + exactly(x), 0n);
  const magnitude = sum < 0n ? -sum : sum;
  const dropped = Math.max(magnitude.toString(2).length - (View === Float64Array ? 53 : 24), 0);
  const unit = 1n << BigInt(dropped);
  const [kept, rest] = [magnitude / unit, magnitude % unit];
  let value = Number(2n * rest > unit || (2n * rest === unit && kept % 2n === 1n) ? kept + 1n : kept);
  for (let exponent = dropped - 1074; exponent !== 0; exponent -= Math.sign(exponent)) value *= exponent > 0 ? 2 : 0.5;
  return View.of(sum < 0n ? -value : value)[0];
}

/** A rank's operands: both signs, over twelve orders of magnitude. */
export function operandsOf(rank, length, View = Float64Array) {
  return View.from({ length }, (_, i) => Math.sin(i * 7 + rank * 131 + 1) * 10 ** ((i * 5 + rank * 3) % 12));
}

/** Applies `combine` to the operands that ranks 0 to `ranks - 1` have at each place. */
export function expected(ranks, vectorOf, combine) {
  const vectors = Array.from({ length: ranks }, (_, rank) => vectorOf(rank));
  return vectors[0].map((_, i) => combine(vectors.map((vector) => vector[i])));
}
