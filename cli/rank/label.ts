// --label under mpiexec or srun. Their own labels are the numbers from before the ranks were put in order.
const NEWLINE = 10;

/** Starts each line that is written to a stream with the rank. */
export function labelLines(stream: NodeJS.WriteStream, rankNow: () => number): void {
  const write = stream.write.bind(stream) as (bytes: Buffer, done?: unknown) => boolean;
  let atLineStart = true;
  stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    const encoding = rest.find((value) => typeof value === 'string') as BufferEncoding | undefined;
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk;
    const pieces: Uint8Array[] = [];
    for (let start = 0, end; start < bytes.length; start = end) {
      end = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
      if (atLineStart) pieces.push(Buffer.from(`[${rankNow()}] `));
      pieces.push(bytes.subarray(start, end));
      atLineStart = bytes[end - 1] === NEWLINE;
    }
    const done = rest.find((value) => typeof value === 'function');
    return write(Buffer.concat(pieces), done);
  };
}
