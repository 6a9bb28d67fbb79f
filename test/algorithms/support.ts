import { collectiveAlgorithms } from 'tsmpi';

function partOf(plugin) {
  const defaults = Object.entries(plugin.settings ?? {}).map(([name, setting]) => [name, setting.default]);
  return plugin.create(Object.fromEntries(defaults));
}

/** Every built-in algorithm by messages, as rows of its name, its plugin and what that builds. */
export const CATALOGUE = collectiveAlgorithms()
  .map((plugin) => [plugin.name, plugin, partOf(plugin)])
  .filter(([, , algorithm]) => 'run' in algorithm);

export const builtIn = (name) => CATALOGUE.find((row) => row[0] === name)[1];

export const isPowerOfTwo = (ranks) => (ranks & (ranks - 1)) === 0;

/** The numbers of ranks from 1 to 33 that an algorithm takes. */
export const rankCountsFor = ({ restrictions }) =>
  Array.from({ length: 33 }, (_, i) => i + 1).filter((ranks) => !restrictions?.powerOfTwo || isPowerOfTwo(ranks));
