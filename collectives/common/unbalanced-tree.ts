// The tree of "CRI/EPCC MPI for Cray T3D": the upper half of the ranks hangs from the lower half, and so on within
// the lower half, until only rank 0 is left. Unlike in a binomial tree, the ranks nearest the root are reached first.

/** The neighbours of a rank. Children are in the order of a broadcast. */
export function unbalancedTree(rank: number, size: number): { parent: number | undefined; children: number[] } {
  const children: number[] = [];
  for (let left = size; left > 1;) {
    const half = Math.ceil(left / 2);
    if (rank >= half) return { parent: rank - half, children };
    if (rank + half < left) children.unshift(rank + half);
    left = half;
  }
  return { parent: undefined, children };
}
