// Decides which of its machine's addresses a rank listens on.
import { existsSync, readFileSync, readlinkSync } from 'node:fs';
import { hostname, networkInterfaces } from 'node:os';
import { MpiError } from '../../../../core/index.js';
import type { TcpSettings } from './settings.js';
import { system } from './system.js';

const IPV4 = 2;
const IPV6 = 10;
const BOOT_ID = '/proc/sys/kernel/random/boot_id';
const NAMESPACE = '/proc/thread-self/ns/net';

/** What a rank tells the others before it listens. */
export interface Machine {
  /** The same for two ranks only if they share a loopback interface. */
  readonly id: string;
  /** The addresses that the settings allow, each with its subnet's prefix length, as in `10.0.0.7/24`. */
  readonly addresses: readonly string[];
}

export function familyOf(host: string): number {
  return host.includes(':') ? IPV6 : IPV4;
}

export function addressBytes(host: string): Buffer | undefined {
  const bytes = Buffer.alloc(familyOf(host) === IPV6 ? 16 : 4);
  return system().parseAddress(familyOf(host), host, bytes) === 1 ? bytes : undefined;
}

export function isLoopback(host: string): boolean {
  return host === '::1' || host.startsWith('127.');
}

const hostOf = (address: string): string => address.split('/')[0];

/** Whether an address lies in a subnet. An address without a prefix length is a subnet of one. */
function within(address: string, subnet: string): boolean {
  const [, network = '', prefix] = /^([^/]+)(?:\/(\d+))?$/.exec(subnet) ?? [];
  const [ours, theirs] = [addressBytes(hostOf(address))!, addressBytes(network)];
  const hostBits = prefix === undefined ? 0 : 8 * ours.length - Number(prefix);
  if (ours.length !== theirs?.length || hostBits < 0) return false;
  return (BigInt(`0x${ours.toString('hex')}`) ^ BigInt(`0x${theirs.toString('hex')}`)) >> BigInt(hostBits) === 0n;
}

export function describeMachine({ interface: wanted, family, fabric }: TcpSettings): Machine {
  // A link-local IPv6 address means nothing to a peer without the name of its own interface.
  const present = Object.entries(networkInterfaces())
    .flatMap(([name, entries = []]) => entries.map((entry) => ({ name, ...entry, cidr: entry.cidr ?? entry.address })))
    .filter(({ scopeid }) => !scopeid)
    .sort((a, b) => a.family.localeCompare(b.family));
  const usable = present.filter((entry) => family === 'any' || entry.family.toLowerCase() === family);
  const allowed = wanted
    .split(',')
    .map((item) => item.trim())
    .flatMap((item) => usable.filter(({ name, cidr }) => wanted === '' || name === item || within(cidr, item)));
  if (allowed.length === 0) {
    const problem = `No address of ${hostname()} fits ${fabric}.interface=${JSON.stringify(wanted)} and ${fabric}.family=${family}.`;
    const remedy = `Choose among ${present.map(({ name, cidr }) => `${name} (${cidr})`).join(', ')}.`;
    throw new MpiError('MPI_ERR_ARG', problem, remedy, { call: 'init' });
  }
  const kernel = existsSync(NAMESPACE) ? `${readFileSync(BOOT_ID, 'latin1').trim()} ${readlinkSync(NAMESPACE)}` : '';
  return { id: `${hostname()} ${kernel}`, addresses: allowed.map(({ cidr }) => cidr) };
}

/** Loopback if the job has one machine. Otherwise the first address, preferring a subnet that all machines are on. */
export function chooseHost(machines: readonly Machine[], rank: number, settings: TcpSettings): string {
  const { id, addresses } = machines[rank];
  const others = [...new Map(machines.map((machine) => [machine.id, machine])).values()].filter((m) => m.id !== id);
  if (others.length === 0) {
    return addresses.map(hostOf).find(isLoopback) ?? (familyOf(addresses[0]) === IPV6 ? '::1' : '127.0.0.1');
  }
  // An address that another machine has too, such as that of a container bridge, would lead its ranks to themselves.
  const taken = new Set(others.flatMap((other) => other.addresses.map(hostOf)));
  const own = addresses.filter((address) => !isLoopback(hostOf(address)) && !taken.has(hostOf(address)));
  const common = own.find((subnet) => others.every((other) => other.addresses.some((one) => within(one, subnet))));
  if (own.length > 0) return hostOf(common ?? own[0]);
  const problem = `The job spans machines, but ${hostname()} offers them no address of its own: only ${addresses.join(', ')}.`;
  const remedy =
    settings.interface === '' ? 'Bring up a network interface.' : `Set ${settings.fabric}.interface to another.`;
  throw new MpiError('MPI_ERR_OTHER', problem, remedy, { call: 'init' });
}
