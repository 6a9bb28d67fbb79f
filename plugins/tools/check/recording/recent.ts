// A solver makes the same few collective calls again and again, and reading one's arguments costs more than making it.

/** Lists all that a call's meaning depends on. A description such as `{ data, counts }` may change between calls. */
function factsOf(args: readonly unknown[]): unknown[] {
  const facts: unknown[] = [];
  const addArray = (array: unknown): number => facts.push(array, (array as Uint8Array).byteLength);
  for (const arg of args) {
    if (ArrayBuffer.isView(arg)) addArray(arg);
    else if (Array.isArray(arg)) facts.push(...arg);
    else if (typeof arg !== 'object' || arg === null || !('data' in arg)) facts.push(arg);
    else {
      const { data, type, count, offset, counts, displs, types } = arg as Record<string, unknown[] | undefined>;
      addArray(data);
      facts.push(type, count, offset, ...(counts ?? []), displs?.length, ...(displs ?? []), ...(types ?? []));
    }
  }
  return facts;
}

/** What was read from the arguments of the latest call of each name, on each communicator. */
export class Recent<T> {
  private readonly latest = new WeakMap<object, Map<string, { facts: unknown[]; reading: T }>>();

  get(comm: object, name: string, args: readonly unknown[], read: () => T): T {
    if (!this.latest.has(comm)) this.latest.set(comm, new Map());
    const calls = this.latest.get(comm)!;
    const [facts, last] = [factsOf(args), calls.get(name)];
    if (last?.facts.length === facts.length && facts.every((fact, i) => fact === last.facts[i])) return last.reading;
    const reading = read();
    calls.set(name, { facts, reading });
    return reading;
  }
}
