// Journals one-sided operations, and the calls that order them.
import { MpiError, Op, Region, Win } from '../../../../core/index.js';
import type { AccessEvent, Group, InterceptedCall, MessageBuffer, Mpi } from '../../../../core/index.js';
import { isCommunicator } from '../../common/communicators.js';
import type { FindingPlace } from '../../common/finding.js';
import { leftWindow } from '../checks/leftovers.js';
import { coverOf } from '../spans.js';
import { NOT_MINE, tolerantly, type Desk, type Proceed, type Scribe } from './desk.js';
import { Team } from './team.js';

/** For each operation, the arguments that it reads and the one that it fills. */
const OPERATIONS: Readonly<Record<string, readonly [reads: readonly number[], writes?: number]>> = {
  put: [[0]],
  get: [[], 0],
  accumulate: [[0]],
  getAccumulate: [[0], 1],
  fetchAndOp: [[0], 1],
  compareAndSwap: [[0, 1], 2],
};
const FLUSH = /^(fence|complete|dispose|unlock|unlockAll|flush(Local)?(All)?)$/;
const [POSTED, COMPLETED] = [0, 1];

interface Watched {
  readonly team: Team;
  readonly at: FindingPlace;
  /** What ends the use of origin buffers, by target. */
  readonly held: Map<number, ((untilNow: boolean) => void)[]>;
  targets: readonly number[];
  origins: readonly number[];
}

const outOfOrder = (error: unknown): boolean =>
  error instanceof MpiError && ['MPI_ERR_RMA_SYNC', 'MPI_ERR_ASSERT', 'MPI_ERR_WIN'].includes(error.code);

export class WindowScribe implements Scribe {
  private readonly windows = new Map<object | undefined, Watched>();

  constructor(
    private readonly desk: Desk,
    private readonly mpi: Mpi,
  ) {}

  around(call: InterceptedCall, proceed: Proceed): unknown {
    const { name, target, args } = call;
    if (target === Win && isCommunicator(args[0])) {
      const [parent, at] = [Team.of(this.desk, args[0]), this.desk.placeOf(call)];
      const window = parent.call(at, proceed) as Win;
      const team = parent.child();
      // SHMEM and the locks have windows too, with rules of their own.
      if (at.line !== undefined) this.windows.set(window, { team, at, held: new Map(), targets: [], origins: [] });
      return window;
    }
    const watched = this.windows.get(target);
    if (watched === undefined && target instanceof Win) {
      const result = proceed();
      this.desk.journal.acquire();
      return result;
    }
    if (watched === undefined) return NOT_MINE;
    const base = name.replace(/^r/, '');
    if (Object.hasOwn(OPERATIONS, base)) return this.operate(watched, base, call, proceed);
    return this.synchronize(watched, call, proceed);
  }

  finish(): void {
    for (const { at } of this.windows.values()) this.desk.journal.report(leftWindow(at));
  }

  private operate({ team, held }: Watched, base: string, call: InterceptedCall, proceed: Proceed): unknown {
    const { journal, buffers } = this.desk;
    const at = this.desk.placeOf(call);
    let access: AccessEvent | undefined;
    const subscription = this.mpi.events$.subscribe((event) => event.type === 'access' && (access = event));
    let result: unknown;
    try {
      result = proceed();
    } finally {
      subscription.unsubscribe();
    }
    const [reads, writes] = OPERATIONS[base];
    const regions = (indices: readonly number[]): Region[] =>
      indices.flatMap((index) => tolerantly(() => Region.of(call.args[index] as MessageBuffer, base)) ?? []);
    const used = {
      reads: access?.op === Op.NO_OP ? [] : regions(reads),
      writes: regions(writes === undefined ? [] : [writes]),
      mayAlias: true,
    };
    if (access === undefined) return result;
    const { peer, epoch, datatype, offset, count } = access;
    const effect = base === 'put' || base === 'get' ? base : 'atomic';
    const { spans } = coverOf(datatype, offset, { count });
    journal.add({ kind: 'access', window: team.id, peer, effect, epoch, spans, at });
    if (effect === 'atomic' && writes !== undefined) journal.acquire();
    if (base !== call.name) {
      // A flush completes the request too, so its buffers are not held.
      buffers.check(used, at);
      return result;
    }
    if (!held.has(peer)) held.set(peer, []);
    held.get(peer)!.push(buffers.hold(buffers.check(used, at)));
    return result;
  }

  private synchronize(watched: Watched, call: InterceptedCall, proceed: Proceed): unknown {
    const { journal } = this.desk;
    const { name, args } = call;
    const { team } = watched;
    if (FLUSH.test(name)) this.flush(watched, name, args[0]);
    const collective = name === 'fence' || name === 'free' || name === 'dispose';
    const place = (): FindingPlace => ({ ...this.desk.placeOf(call), call: name === 'dispose' ? 'free' : name });
    const result = collective ? team.call(place(), proceed, {}, outOfOrder) : proceed();
    if (name === 'post') this.signal(team, (watched.origins = this.ranksOf(args[0] as Group)), POSTED, place());
    else if (name === 'start') this.hear(team, (watched.targets = this.ranksOf(args[0] as Group)), POSTED, place());
    else if (name === 'complete') this.signal(team, watched.targets, COMPLETED, place());
    else if (name === 'wait' || (name === 'test' && result)) this.hear(team, watched.origins, COMPLETED, place());
    else if (name === 'sync' || name === 'waitUntil' || (name === 'lock' && args[1] !== 'shared')) journal.acquire();
    else if (collective && name !== 'fence') {
      this.windows.delete(call.target);
      journal.add({ kind: 'freed', window: team.id });
    }
    return result;
  }

  /** It comes before the call, since the call may tell other ranks that the operations are complete. */
  private flush({ team, held }: Watched, name: string, target: unknown): void {
    const toOne = /^(unlock|flush|flushLocal)$/.test(name);
    const peer = toOne ? team.members[target as number] : undefined;
    if (toOne && peer === undefined) return;
    this.desk.journal.add({ kind: 'flush', window: team.id, peer, local: name.includes('Local') });
    for (const each of toOne ? [peer!] : [...held.keys()]) {
      for (const release of held.get(each) ?? []) release(true);
      held.delete(each);
    }
  }

  private ranksOf(group: Group): number[] {
    return Array.from(group.translateRanks([...new Array(group.size).keys()], this.mpi.world.group));
  }

  /** Post, start, complete and wait order ranks as messages do, so they are journalled as such. */
  private signal(team: Team, peers: readonly number[], tag: number, at: FindingPlace): void {
    const { journal } = this.desk;
    for (const peer of peers) {
      const { id } = journal.add({
        kind: 'send',
        id: journal.nextId(),
        comm: team.id,
        at,
        peer,
        tag,
        mode: 'buffered',
      });
      journal.add({ kind: 'done', id, blocking: false });
    }
  }

  private hear(team: Team, peers: readonly number[], tag: number, at: FindingPlace): void {
    const { journal } = this.desk;
    for (const peer of peers) {
      const { id } = journal.add({ kind: 'recv', id: journal.nextId(), comm: team.id, at, peer, tag });
      journal.add({ kind: 'done', id, blocking: false, match: { peer, tag } });
    }
  }
}
