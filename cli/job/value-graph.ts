// Walks a value as structured cloning would, with no recursion and safe from cycles.
import { types } from 'node:util';

interface Contents {
  /** The arrays, maps, sets and ordinary objects. */
  containers: object[];
  /** For each buffer, what in the value holds it: views, or the buffer itself. */
  holders: Map<ArrayBufferLike, (ArrayBufferView | ArrayBufferLike)[]>;
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

function membersOf(object: object): unknown[] {
  if (types.isProxy(object)) return [];
  if (types.isMap(object)) return [...object.keys(), ...object.values()];
  if (types.isSet(object)) return [...object];
  const isOrdinary = Array.isArray(object) || Object.prototype.toString.call(object) === '[object Object]';
  return isOrdinary ? Object.values(object) : [];
}

export function contentsOf(value: unknown): Contents {
  const contents: Contents = { containers: [], holders: new Map() };
  const found = new Set(isObject(value) ? [value] : []);
  for (const object of found) {
    if (ArrayBuffer.isView(object) || types.isAnyArrayBuffer(object)) {
      const buffer = ArrayBuffer.isView(object) ? object.buffer : object;
      if (!contents.holders.has(buffer)) contents.holders.set(buffer, []);
      contents.holders.get(buffer)!.push(object);
      continue;
    }
    // A clone of an error has its cause too. The error is no container, since a copy of it would be no error.
    if (types.isNativeError(object) && isObject(object.cause)) found.add(object.cause);
    const inner = membersOf(object).filter(isObject);
    if (inner.length > 0) contents.containers.push(object);
    for (const member of inner) found.add(member);
  }
  return contents;
}

function emptyLike(container: object): object {
  if (types.isMap(container)) return new Map();
  if (types.isSet(container)) return new Set();
  // Without a prototype, "__proto__" is a key like any other.
  return Array.isArray(container) ? new Array(container.length) : Object.create(null);
}

/** A copy of a value's containers, with some objects replaced. The value itself stays as it is. */
export function replaceIn(value: unknown, containers: readonly object[], cuts: ReadonlyMap<object, object>): unknown {
  const copies = new Map(containers.map((container) => [container, emptyLike(container)]));
  const swap = (member: unknown): unknown => cuts.get(member as object) ?? copies.get(member as object) ?? member;
  for (const [container, copy] of copies) {
    if (types.isMap(container)) container.forEach((item, key) => (copy as typeof container).set(swap(key), swap(item)));
    else if (types.isSet(container)) container.forEach((item) => (copy as typeof container).add(swap(item)));
    else for (const [key, item] of Object.entries(container)) Reflect.set(copy, key, swap(item));
  }
  return swap(value);
}
