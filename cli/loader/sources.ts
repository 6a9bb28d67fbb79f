/** Whether a path or a URL names a TypeScript module. */
export function isTypeScript(name: string): boolean {
  return /\.(m?ts|tsx)([?#][^/]*)?$/.test(name);
}

/** The files that TypeScript, or a bundler, takes a name to mean when no file has that very name. */
export function sourcesOf(name: string): string[] {
  const renamed = name.replace(/\.(m?)js(?=([?#][^/]*)?$)/, '.$1ts');
  if (renamed !== name) return [renamed];
  return ['.ts', '.js', '/index.ts', '/index.js'].map((ending) => name + ending);
}
