/** Larger values go to V8's serializer, whose fixed cost no longer matters by then. */
const MOST_OBJECTS = 48;
const LONGEST_ARRAY = 256;
const LONGEST_STRING = 4096;

/** Whether a value is small, and JSON would give back exactly what a structured clone gives. */
export function isJsonSafe(value: unknown, seen: object[]): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  if (typeof value === 'string') return value.length <= LONGEST_STRING;
  if (typeof value === 'boolean' || value === null) return true;
  // JSON would part an object that is reached twice.
  if (typeof value !== 'object' || seen.length === MOST_OBJECTS || seen.includes(value)) return false;
  seen.push(value);

  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Array.prototype) {
    const items = value as unknown[];
    // Object.values is the quickest way to notice properties besides the items.
    if (items.length > LONGEST_ARRAY || Object.values(items).length !== items.length) return false;
    for (let i = 0; i < items.length; i++) if (!isJsonSafe(items[i], seen)) return false;
    return true;
  }
  if (prototype !== Object.prototype) return false;
  for (const key in value) if (!isJsonSafe((value as Record<string, unknown>)[key], seen)) return false;
  return true;
}
