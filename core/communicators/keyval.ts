import { MpiError, show } from '../errors.js';
import type { BaseCommunicator } from './base.js';

/**
 * What happens to an attribute when its communicator is duplicated or freed.
 * @group Programs
 */
export interface KeyvalHandlers<T> {
  /** Gives the attribute of a duplicate, or undefined for none. Without it, the attribute is not copied. */
  copy?(value: T, from: BaseCommunicator): T | undefined;
  /** Called when the attribute is deleted or replaced, or its communicator freed. `self` is freed first by finalize. */
  delete?(value: T, from: BaseCommunicator): void;
}

/**
 * The key under which a library keeps a value of its own on communicators.
 * @group Programs
 */
export class Keyval<T = unknown> {
  /** @internal */
  readonly handlers: KeyvalHandlers<T>;

  private constructor(handlers: KeyvalHandlers<T>) {
    this.handlers = handlers;
  }

  /** Makes a key that is distinct from all others. */
  static create<T = unknown>(handlers: KeyvalHandlers<T> = {}): Keyval<T> {
    return new Keyval(handlers);
  }
}

/** The attributes of one communicator. */
export class Attributes {
  private readonly values = new Map<Keyval, unknown>();

  constructor(private readonly owner: BaseCommunicator) {}

  get<T>(key: Keyval<T>): T | undefined {
    return this.values.get(checked(key, 'getAttr')) as T | undefined;
  }

  set<T>(key: Keyval<T>, value: T): void {
    this.delete(checked(key, 'setAttr'));
    this.values.set(key, value);
  }

  delete(key: Keyval): void {
    if (!this.values.has(checked(key, 'deleteAttr'))) return;
    key.handlers.delete?.(this.values.get(key), this.owner);
    this.values.delete(key);
  }

  /** Deletes the newest first, as the standard asks at finalize. */
  clear(): void {
    for (const key of [...this.values.keys()].reverse()) this.delete(key);
  }

  /** What a duplicate made now starts with. */
  copies(): [Keyval, unknown][] {
    const copied = [...this.values].map(([key, value]): [Keyval, unknown] => [
      key,
      key.handlers.copy?.(value, this.owner),
    ]);
    return copied.filter(([, value]) => value !== undefined);
  }
}

function checked<T>(key: Keyval<T>, call: string): Keyval<T> {
  if (key instanceof Keyval) return key;
  throw new MpiError('MPI_ERR_KEYVAL', `The key is ${show(key)}.`, 'Make one with Keyval.create().', { call });
}
