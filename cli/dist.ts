/** The URL of a file of the build. Every bundle and chunk lies directly in dist/, so this holds wherever it ends up. */
export function distFile(name: string): URL {
  return new URL(name, import.meta.url);
}
