// Jobs that force each reduction algorithm in turn.
import { collectiveAlgorithms } from 'tsmpi';
import { job } from '../support/ranks.js';
import { exactSum, expected, operandsOf } from './reproducible-oracle.js';

export const RANKS = 6;
const LENGTH = 60;
export const OPERATIONS = ['allreduce', 'reduce', 'reduceScatter', 'scan', 'exscan'];
const all = collectiveAlgorithms().map(({ create, settings = {} }) =>
  create(Object.fromEntries(Object.entries(settings).map(([key, setting]) => [key, setting.default]))),
);

/** Lists of one algorithm for each operation, which between them hold all that work by messages, or all others. */
function turnsOf(byMessages) {
  const names = OPERATIONS.map((operation) =>
    all.filter((one) => one.operation === operation && 'run' in one === byMessages).map(({ name }) => name),
  );
  const length = Math.max(...names.map((own) => own.length));
  return Array.from({ length }, (_, turn) => names.map((own) => own[turn % own.length] ?? 'auto'));
}

export const resultsOf = (names, reproducible, root = 0, nodes = 1) => {
  const settings = Object.fromEntries(names.map((name, i) => [`collectives.${OPERATIONS[i]}`, name]));
  return job(new URL('./reproducible-forced.ts', import.meta.url), {
    ranks: RANKS,
    nodes,
    data: { root, length: LENGTH },
    settings: { ...settings, 'collectives.reproducible': reproducible },
  });
};

export const wanted = Array.from({ length: RANKS }, (_, rank) =>
  [exactSum, (operands) => operands.reduce((a, b) => a * b)].map((combine) => {
    const upTo = (ranks) => [...expected(ranks, (r) => operandsOf(r, LENGTH), combine)];
    const whole = upTo(RANKS);
    const reduceScatter = whole.slice((rank * LENGTH) / RANKS, ((rank + 1) * LENGTH) / RANKS);
    const exscan = rank > 0 ? upTo(rank) : Array(LENGTH).fill(0);
    return { allreduce: whole, reduce: whole, reduceScatter, scan: upTo(rank + 1), exscan };
  }),
);

/** Tests the turns of either kind that `slice(from, to)` selects. */
export function testTurns(from, to) {
  test.each([
    ...turnsOf(true)
      .map((names, turn) => [names, turn % RANKS, 2 + (turn % 3)])
      .slice(from, to),
    ...turnsOf(false)
      .map((names, turn) => [names, turn % RANKS, 1])
      .slice(from, to),
  ])('with the setting, %j at root %d on %d nodes give the same bits', async (names, root, nodes) => {
    expect(await resultsOf(names, true, root, nodes)).toEqual(wanted);
  });
}
