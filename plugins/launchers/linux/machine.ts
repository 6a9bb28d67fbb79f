// What a process knows about where it runs.
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';

export interface Whereabouts {
  /** For people; it need not be unique. */
  readonly name: string;
  /** The same for all processes under one running kernel. */
  readonly machine: string;
  /** The same for processes of a machine that see each other: in /proc, as one user, and on loopback. */
  readonly host: string;
  /** The cores that the process may run on, as a mask in hexadecimal. */
  readonly cores: string;
}

export function whereabouts(): Whereabouts {
  const machine = readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').trim();
  const namespaces = ['pid', 'net', 'user'].map((kind) => {
    try {
      return readlinkSync(`/proc/self/ns/${kind}`);
    } catch {
      return 'none'; // The kernel was built without this kind.
    }
  });
  const cores = /^Cpus_allowed:\s*(\S+)/m.exec(readFileSync('/proc/self/status', 'latin1'))![1].replaceAll(',', '');
  return { name: hostname(), machine, host: [machine, ...namespaces, process.geteuid!()].join(' '), cores };
}

/** Whether the processes on a machine outnumber the cores that any of them may use. */
export function isCrowded(machine: string, all: readonly Whereabouts[]): boolean {
  const here = all.filter((other) => other.machine === machine);
  const mask = here.reduce((union, { cores }) => union | BigInt(`0x${cores}`), 0n);
  return here.length > mask.toString(2).replaceAll('0', '').length;
}
