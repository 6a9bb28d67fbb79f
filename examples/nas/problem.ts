/** Returns the problem class that the program's first argument names. */
export function chooseClass<Problem>(classes: Record<string, Problem>, usual = 'S'): Problem & { name: string } {
  const name = (process.argv[2] ?? usual).toUpperCase();
  if (!(name in classes)) throw new Error(`There is no class ${name}. Choose from ${Object.keys(classes).join(', ')}.`);
  return { ...classes[name], name };
}

export function isClose(value: number, published: number, relativeTolerance: number): boolean {
  return Math.abs(value - published) <= relativeTolerance * Math.abs(published);
}

/** Prints one result with its verdict. A failure makes the job's exit code non-zero. */
export function report(result: string, verified: boolean): void {
  console.log(`  ${result}: ${verified ? 'verified' : 'FAILED'}`);
  if (!verified) process.exitCode = 1;
}

export function onRanks(count: number): string {
  return count === 1 ? 'on 1 rank' : `on ${count} ranks`;
}

export function reportTime(kernel: string, problemClass: string, ranks: number, seconds: number): void {
  console.log(`NAS ${kernel} class ${problemClass} ${onRanks(ranks)}, ${seconds.toFixed(3)} s`);
}
