// What the kernel says of this process's TCP sockets.
import { existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { native } from 'tsmpi';

export const LOOPBACK = { ipv4: '0100007F', ipv6: '00000000000000000000000001000000' };

function descriptorsByInode() {
  const found = new Map();
  for (const descriptor of readdirSync('/proc/self/fd')) {
    try {
      found.set(/^socket:\[(\d+)]$/.exec(readlinkSync(`/proc/self/fd/${descriptor}`))?.[1], Number(descriptor));
    } catch {
      // It was the descriptor of the listing itself.
    }
  }
  return found;
}

/** `host` is in the kernel's hexadecimal. */
export function ownSockets(state) {
  const descriptors = descriptorsByInode();
  const code = { connected: '01', listening: '0A' }[state];
  const rows = ['tcp', 'tcp6']
    .map((table) => `/proc/thread-self/net/${table}`)
    .filter(existsSync)
    .flatMap((path) => readFileSync(path, 'latin1').trim().split('\n').slice(1))
    .map((line) => line.trim().split(/\s+/))
    .filter((row) => row[3] === code && descriptors.has(row[9]));
  // The table can repeat a row while other processes change it.
  return [...new Map(rows.map((row) => [row[9], row])).values()].map((row) => ({
    descriptor: descriptors.get(row[9]),
    host: row[1].split(':')[0],
    port: parseInt(row[1].split(':')[1], 16),
    unsent: parseInt(row[4], 16),
  }));
}

/** Cuts this process's connections, as a death would, but leaves the launcher nothing to notice. */
export function cutConnections() {
  const shutdown = native.bind('int shutdown(int, int)');
  for (const { descriptor } of ownSockets('connected')) shutdown(descriptor, 1);
}
