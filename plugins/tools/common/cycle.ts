/** Finds a cycle among ranks that wait for one another, and lists it in the order of waiting. */
export function findCycle(size: number, waitsFor: (rank: number) => readonly number[]): number[] | undefined {
  const seen = new Set<number>();
  for (let first = 0; first < size; first++) {
    if (seen.has(first)) continue;
    // The path is explicit, since a ring of many ranks would overflow the stack.
    const path = new Map([[first, waitsFor(first)[Symbol.iterator]()]]);
    const order = [first];
    seen.add(first);
    while (order.length > 0) {
      const { done, value: next } = path.get(order.at(-1)!)!.next();
      if (done) path.delete(order.pop()!);
      else if (path.has(next)) return order.slice(order.indexOf(next));
      else if (!seen.has(next)) {
        seen.add(next);
        order.push(next);
        path.set(next, waitsFor(next)[Symbol.iterator]());
      }
    }
  }
  return undefined;
}
