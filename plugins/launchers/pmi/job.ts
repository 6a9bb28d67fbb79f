import { isMainThread } from 'node:worker_threads';
import { MpiError, type Job } from '../../../core/index.js';
import { joinHost, openHouse, type Address } from '../linux/host-memory.js';
import { isCrowded, whereabouts, type Whereabouts } from '../linux/machine.js';
import { startWatcher } from '../watcher/start.js';
import { drawSeed, readKey, secretOf, type Seed } from './secret.js';
import type { PmiSession } from './session.js';

/** How a process introduces itself to the others. */
interface Card extends Whereabouts {
  readonly address: Address;
  readonly seed?: Seed;
}

/** Joins a job that a PMI launcher started. Each rank is a process, and has the number that the launcher gave it. */
export function joinPmi(session: PmiSession, secretFile: string): Job {
  const { rank, size, choices } = session.launch;
  const key = readKey(secretFile);
  const own: Card = { address: openHouse(), ...whereabouts(), seed: rank === 0 ? drawSeed(key) : undefined };
  const cards = requireAll(session.allgather(own));
  const secret = secretOf(key, cards[0].seed!);
  const nodes = new Map([...new Set(cards.map(({ host }) => host))].map((host, node) => [host, node]));
  const nodeOf = cards.map(({ host }) => nodes.get(host)!);
  const neighbours = [...cards.keys()].filter((peer) => nodeOf[peer] === nodeOf[rank]);

  return {
    rank,
    size,
    choices,
    memory: joinHost(rank, new Map(neighbours.map((peer) => [peer, cards[peer].address]))),
    crowded: isCrowded(own.machine, cards),
    nodeOf: (peer) => nodeOf[peer],
    hostOf: (peer) => cards[peer].name,
    sharesMemory: (a, b) => nodeOf[a] === nodeOf[b],
    exchange: async (text) => requireAll(session.allgather(text)),
    secret: () => secret.slice(),
    watchOver: isMainThread ? (watch) => (session.beforeExit = startWatcher(watch)) : undefined,
    abort: (code, reason) => session.abort(code, reason),
    leave: () => session.leave(),
  };
}

function requireAll<T>(values: (T | null)[]): T[] {
  const absent = values.indexOf(null);
  if (absent < 0) return values as T[];
  const problem = `Rank ${absent} ended without calling init(), where other ranks wait for it.`;
  throw new MpiError('MPI_ERR_OTHER', problem, 'Call init() on every rank or on none.', { call: 'init' });
}
