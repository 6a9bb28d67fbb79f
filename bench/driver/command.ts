import { execFile } from 'node:child_process';

const TIME_LIMIT_SECONDS = 120;

export interface Command {
  argv: readonly string[];
  env?: Record<string, string>;
}

interface Outcome {
  output: string;
  seconds: number;
  /** Why the command failed, if it did. */
  failure?: string;
}

export function run({ argv: [file, ...args], env }: Command): Promise<Outcome> {
  // Node parses these certificates at every start, and no job needs them.
  const options = {
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...env },
    timeout: TIME_LIMIT_SECONDS * 1000,
  };
  const start = performance.now();
  return new Promise((resolve) => {
    const child = execFile(file, args, options, (error, output, errors) => {
      const seconds = (performance.now() - start) / 1000;
      const failure = error?.killed
        ? `no end after ${TIME_LIMIT_SECONDS} s`
        : error && (errors.trim() || error.message);
      resolve({ output, seconds, failure: failure ?? undefined });
    });
    child.stdin?.end();
  });
}
