/** ⌈lg p⌉: how many doublings reach `p`. */
export const rounds = (p: number): number => (p <= 1 ? 0 : 32 - Math.clz32(p - 1));
