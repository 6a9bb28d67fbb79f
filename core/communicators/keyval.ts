import { MpiError, show } from '../errors.js';
import type { BaseCommunicator } from './base.js';

/**
 * What happens to an attribute when its owner is duplicated or freed.
 * @group Programs
 */
export interface KeyvalHandlers<T, Owner = BaseCommunicator> {
  /** Gives the attribute of a duplicate, or undefined for none. Without it, the attribute is not copied. */
  copy?(value: T, from: Owner): T | undefined;
  /** Called when the attribute is deleted or replaced, or its owner freed. `self` is freed first by finalize. */
  delete?(value: T, from: Owner): void;
}

/**
 * The key under which a library keeps a value of its own on communicators, or on windows.
 * @typeParam T - The value.
 * @typeParam Owner - What it is kept on: communicators, unless this is `Win`.
 * @group Programs
 */
export class Keyval<T = unknown, Owner = BaseCommunicator> {
  /** @internal */
  readonly handlers: KeyvalHandlers<T, Owner>;

  private constructor(handlers: KeyvalHandlers<T, Owner>) {
    this.handlers = handlers;
  }

  /** Makes a key that is distinct from all others. */
  static create<T = unknown, Owner = BaseCommunicator>(handlers: KeyvalHandlers<T, Owner> = {}): Keyval<T, Owner> {
    const isHandler = (handler: unknown): boolean => handler === undefined || typeof handler === 'function';
    if (typeof handlers === 'object' && handlers !== null && isHandler(handlers.copy) && isHandler(handlers.delete)) {
      return new Keyval(handlers);
    }
    const remedy = 'Pass { copy?, delete? }, each a function.';
    throw new MpiError('MPI_ERR_ARG', 'The handlers are not understood.', remedy, { call: 'Keyval.create' });
  }
}

/** The attributes of one communicator or window. */
export class Attributes<Owner> {
  private readonly values = new Map<Keyval<unknown, Owner>, unknown>();

  constructor(private readonly owner: Owner) {}

  get<T>(key: Keyval<T, Owner>): T | undefined {
    return this.values.get(checked(key, 'getAttr')) as T | undefined;
  }

  set<T>(key: Keyval<T, Owner>, value: T): void {
    this.delete(checked(key, 'setAttr'));
    this.values.set(key, value);
  }

  delete(key: Keyval<unknown, Owner>): void {
    if (!this.values.has(checked(key, 'deleteAttr'))) return;
    key.handlers.delete?.(this.values.get(key), this.owner);
    this.values.delete(key);
  }

  /** Deletes the newest first, as the standard asks at finalize. */
  clear(): void {
    for (const key of [...this.values.keys()].reverse()) this.delete(key);
  }

  /** What a duplicate made now starts with. */
  copies(): (readonly [Keyval<unknown, Owner>, unknown])[] {
    const copied = [...this.values].map(([key, value]) => [key, key.handlers.copy?.(value, this.owner)] as const);
    return copied.filter(([, value]) => value !== undefined);
  }
}

function checked<K>(key: K, call: string): K {
  if (key instanceof Keyval) return key;
  throw new MpiError('MPI_ERR_KEYVAL', `The key is ${show(key)}.`, 'Make one with Keyval.create().', { call });
}
