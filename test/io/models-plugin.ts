// Lets a case put a model of a file system under its rank, by `mount`.
import { libraryHostOf, systemCalls } from 'tsmpi';

const state = (globalThis[Symbol.for('tsmpi.test.mount')] ??= {});

/** Runs `body` with the calls that `model(real)` returns in place of the real ones. */
export function mount(model, body) {
  // A part is built when it is first asked for.
  libraryHostOf(undefined, 'mount').part('systemCalls');
  state.calls = model(state.real);
  const unmount = () => (state.calls = undefined);
  let result;
  try {
    result = body(state.calls);
    return result?.then ? result.finally(unmount) : result;
  } finally {
    if (!result?.then) unmount();
  }
}

export function fail(code) {
  throw Object.assign(new Error(`${code}: from the model`), { code });
}

/** The warnings that this rank prints while `body` runs. */
export function stderrOf(body) {
  const [lines, { error }] = [[], console];
  console.error = (line) => lines.push(line);
  try {
    body();
  } finally {
    console.error = error;
  }
  return lines.join('\n');
}

export default systemCalls((real) => {
  state.real = real;
  const names = Object.keys(real).filter((name) => name !== 'start');
  return Object.fromEntries(names.map((name) => [name, (...args) => (state.calls?.[name] ?? real[name])(...args)]));
});
