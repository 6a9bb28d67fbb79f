// Reads --hosts and --hostfile, in the forms of Hydra (`name:4`) and of Open MPI (`name slots=4`).
import { quote, typedAt, typedLines, type Typed } from '../../plugins/launchers/placement/typed-lines.js';
import { refuse } from '../job/plan.js';

export interface Host {
  name: string;
  slots: number;
  /** Whom to log in as. */
  user?: string;
}

/** Hydra puts names on the command line of ssh, so none may look like an option or mean anything to a shell. */
const NAME = /^\w[\w.-]{0,252}$/;
const MOST_SLOTS = 65536;
const KEYS = ['slots', 'max_slots', 'user'];
const FORMS = 'Write NAME, NAME:SLOTS or NAME slots=SLOTS, with one host to a line.';

function parseHost({ text, refuse }: Typed): Host {
  const [head, ...pairs] = text
    .replace(/\s+/g, ' ')
    .replace(/ ?([:=]) ?/g, '$1')
    .split(' ');
  const [, user, name, slots] = /^(?:([^@]*)@)?([^:]*)(?::(.*))?$/.exec(head)!;
  const given: Record<string, string | undefined> = { user, slots };
  for (const pair of pairs) {
    const [, spelled = '', value] = /^([\w-]+)=(.*)$/.exec(pair) ?? [];
    const key = spelled.toLowerCase().replace('-', '_');
    if (!KEYS.includes(key)) refuse(`${quote(pair)} is none of slots=, max_slots= and user=.`, FORMS);
    if (given[key] !== undefined) refuse(`${key} is given twice.`, FORMS);
    given[key] = value;
  }
  for (const [what, word] of Object.entries({ host: name, user: given.user })) {
    if (word === undefined || NAME.test(word)) continue;
    refuse(`${quote(word)} is no ${what} name.`, 'Use letters, digits, _, . and -, and begin with neither . nor -.');
  }
  const [count, most] = [given.slots, given.max_slots].map((word) => {
    if (word === undefined) return undefined;
    if (/^\d+$/.test(word) && Number(word) >= 1 && Number(word) <= MOST_SLOTS) return Number(word);
    return refuse(`${quote(word)} is no number of slots.`, `Give 1 to ${MOST_SLOTS}, and a name for an IPv6 address.`);
  });
  if (count && most && count > most) refuse(`${count} slots are more than max_slots.`, 'Lower one or raise the other.');
  return { name, slots: count ?? most ?? 1, user: given.user };
}

/** A host that is named again gains slots, and keeps its place. */
function collect(entries: Iterable<Typed>, source: string): Host[] {
  const hosts = new Map<string, Host>();
  for (const entry of entries) {
    const host = parseHost(entry);
    const known = hosts.get(host.name.toLowerCase());
    if (known === undefined) hosts.set(host.name.toLowerCase(), host);
    else if (known.user === host.user) known.slots += host.slots;
    else entry.refuse(`${host.name} was named before with another user.`, 'Give each host one user.');
  }
  if (hosts.size === 0) refuse(`${source} names no host.`, FORMS);
  return [...hosts.values()];
}

export function parseHosts(list: string): Host[] {
  return collect(
    list.split(',').map((entry) => typedAt('--hosts', entry)),
    '--hosts',
  );
}

export const readHostfile = (path: string): Host[] => collect(typedLines(path, 'hostfile'), path);
