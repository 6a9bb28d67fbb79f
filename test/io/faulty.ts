// A plugin through which a rank's case replaces system calls for a while.
import { systemCalls } from 'tsmpi';

// A plugin and a program may each load their own copy of this module.
const state = (globalThis[Symbol.for('tsmpi test faults')] ??= { changes: {} });

/** Runs `body` with some calls replaced. Each gets the real call, and then its arguments. */
export function withFaults(changes, body) {
  state.changes = changes;
  try {
    return body();
  } finally {
    state.changes = {};
  }
}

export const failing = (code) => () => {
  throw Object.assign(new Error(`${code}: injected`), { code });
};

export default systemCalls((real) =>
  Object.fromEntries(
    Object.entries(real).map(([name, call]) => [
      name,
      (...args) => (state.changes[name] ? state.changes[name](call, ...args) : call(...args)),
    ]),
  ),
);
