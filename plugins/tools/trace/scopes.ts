// The communicators, windows and files that calls act on.
import { Win, type BaseCommunicator, type Inspector, type InterceptedCall } from '../../../core/index.js';
import { isCommunicator } from '../common/communicators.js';
import type { TargetKind } from './calls.js';

export interface Scope {
  readonly kind: TargetKind;
  /** What people see, unless the program has named the object. */
  readonly label: string;
  /** The same on all its ranks, and empty if they do not all make its calls. */
  readonly team: string;
  /** The world ranks that its ranks stand for. */
  readonly peers: readonly number[];
  /** How many collective calls it has had. */
  turns: number;
}

const NO_SCOPE: Scope = { kind: 'none', label: '', team: '', peers: [], turns: 0 };

export class Scopes {
  private readonly known = new WeakMap<object, Scope>();

  constructor(private readonly inspector: Inspector) {}

  of({ target, name, args }: InterceptedCall): Scope {
    if (target === undefined) return NO_SCOPE;
    const known = this.known.get(target);
    if (known !== undefined) return known;
    if (isCommunicator(target)) return this.ofCommunicator(target);
    if (target !== Win && !(typeof target === 'function' && (name === 'open' || name === 'delete'))) return NO_SCOPE;
    // A static method: it makes a window or a file, whose own calls come from the ranks of the first argument.
    const kind = target === Win ? 'window' : 'file';
    const label = kind === 'window' ? kind : String(args[name === 'open' ? 1 : 0]);
    if (!isCommunicator(args[0])) return { ...NO_SCOPE, kind, label };
    const parent = this.ofCommunicator(args[0]);
    return { kind, label, team: `${parent.team}/${parent.turns++}`, peers: parent.peers, turns: 0 };
  }

  /** Gives what a static method returned the scope of that call. */
  adopt(made: unknown, scope: Scope): void {
    if (scope !== NO_SCOPE && typeof made === 'object' && made !== null) this.known.set(made, scope);
  }

  private ofCommunicator(comm: BaseCommunicator): Scope {
    let scope = this.known.get(comm);
    if (scope !== undefined) return scope;
    const { local, remote } = this.inspector.ranksOf(comm);
    const identity = this.inspector.identify(comm);
    const label = `communicator ${identity}`;
    scope = { kind: 'communicator', label, team: remote ? '' : identity, peers: remote ?? local, turns: 0 };
    this.known.set(comm, scope);
    return scope;
  }
}
