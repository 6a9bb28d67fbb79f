import { isMainThread } from 'node:worker_threads';
import { MpiError, type Job } from '../../../core/index.js';
import { joinHost, openHouse, type Address } from '../linux/host-memory.js';
import { isCrowded, whereabouts, type Whereabouts } from '../linux/machine.js';
import { settleOnCores } from '../placement/cores.js';
import { dealRanks, describeOrder, planOrder, type OrderPlan } from '../placement/order.js';
import { readPlacement } from '../placement/settings.js';
import { startWatcher } from '../watcher/start.js';
import { drawSeed, readKey, secretOf, type Seed } from './secret.js';
import type { PmiSession } from './session.js';

/** How a process introduces itself to the others. */
interface Card extends Whereabouts {
  readonly address: Address;
  /** The first process decides these for all. */
  readonly seed?: Seed;
  readonly plan?: OrderPlan;
}

/** Joins a job that a PMI launcher started. Each rank is a process, and the launcher's numbers are its slots. */
export function joinPmi(session: PmiSession, secretFile: string): Job {
  const { rank: slot, size, choices } = session.launch;
  const key = readKey(secretFile);
  const settings = readPlacement(choices);
  const decisions = slot === 0 ? { seed: drawSeed(key), plan: planOrder(settings, size) } : {};
  const own: Card = { address: openHouse(), ...whereabouts(), ...decisions };
  const slots = requireAll(session.allgather(own));
  const { seed, plan } = slots[0] as Required<Card>;
  const secret = secretOf(key, seed);
  const nodes = new Map([...new Set(slots.map(({ host }) => host))].map((host, node) => [host, node]));
  const nodeOfSlot = slots.map(({ host }) => nodes.get(host)!);

  const slotOf = dealRanks(plan, nodeOfSlot);
  const byRank = <T>(bySlot: readonly T[]): T[] => slotOf.map((at) => bySlot[at]);
  const rank = slotOf.indexOf(slot);
  session.becomeRank(rank);
  if (rank === 0 && settings.showOrder) process.stderr.write(describeOrder(plan.order, slotOf, (at) => slots[at].name));
  const rivals = slots.slice(0, slot).filter(({ machine, cores }) => machine === own.machine && cores === own.cores);
  settleOnCores(settings, rank, rivals.length);

  const [cards, nodeOf] = [byRank(slots), byRank(nodeOfSlot)];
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
    exchange: async (text) => requireAll(byRank(session.allgather(text))),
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
