// A process that is killed can tell nobody, and srun would let the other ranks wait for it. So each rank leaves a
// shell behind that holds its PMI descriptor. When the rank's process has gone, the shell aborts the job unless it was
// dismissed. That is also after Node has printed an uncaught error, which an earlier abort would cut off.
import type * as ChildProcess from 'node:child_process';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';

// The pauses let a launcher that is ending the job anyway kill the shell first, and let it forward the last output.
// A rank that has given its code gets 5 s to end, which closes the shell's input.
// A descriptor at its end means that the launcher has gone, for which the kernel killed the rank. Only dd can look at
// one without waiting. SIGPIPE is ignored so that the abort is sent even if nobody reads the report.
const SCRIPT = `
trap '' PIPE
name=$1 code=
while [ -z "$code" ] && read -r kind text; do
  if [ "$kind" = code ]; then code=$text; else name=$text; fi
done
[ "$code" = 0 ] && exit
if [ -z "$code" ]; then
  code=1
  sleep 0.1
  if unread=$(dd iflag=nonblock count=1 <&3 2>/dev/null) && [ -z "$unread" ]; then
    printf 'tsmpi: %s was killed, because its launcher has gone.\\n' "$name" >&2
    exit
  fi
  printf 'tsmpi: %s died without finalizing, which ended the job.\\n' "$name" >&2
else
  timeout 5 cat >/dev/null 2>&1
fi
sleep 0.1
echo "cmd=abort exitcode=$code" >&3
sleep 1`;

export interface Sentinel {
  /** Gives the job's exit code, where 0 dismisses the shell. */
  tell(code: number): void;
  /** Changes what the shell calls the rank. */
  rename(name: string): void;
}

/** Starts the shell. `name` is what it calls the rank. */
export function postSentinel(descriptor: number, name: string): Sentinel {
  const { spawn } = createRequire(import.meta.url)('node:child_process') as typeof ChildProcess;
  const shell = spawn('/bin/sh', ['-c', SCRIPT, 'tsmpi-sentinel', name], {
    stdio: ['pipe', 'ignore', 'inherit', descriptor],
  });
  shell.on('error', ({ message }) => process.emitWarning(`If this rank is killed, the job may not end: ${message}.`));
  shell.unref();
  const input = shell.stdin as Socket | null;
  input?.on('error', () => {}).unref();
  return {
    tell: (code) => void input?.write(`code ${code}\n`),
    rename: (text) => void input?.write(`name ${text}\n`),
  };
}
