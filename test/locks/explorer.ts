// Visits every state that a lock protocol can reach, with ranks that lock and unlock for ever or stop at any time.
// One step is one call on the board. To take it, the protocol's own function is run again on the answers so far.

const PAUSE = Symbol('pause');
/** States with more unread wake-ups for one rank are not followed, or a protocol that leaks them would have no end. */
const MOST_UNREAD = 2;

/** Runs one rank's side of a protocol, and numbers its local states. */
function localStates(protocol, rank, size) {
  const known = new Map();
  const settle = (phase, claim, answers) => {
    if (phase === 'idle' || phase === 'held') return { phase, claim, answers };
    let call;
    let asked = 0;
    const ask = (kind) => (argument) => {
      if (asked < answers.length) return answers[asked++];
      call = { kind, argument: kind === 'exchange' ? Array.from(argument) : argument };
      throw PAUSE;
    };
    const board = { rank, size, exchange: ask('exchange'), sleep: ask('sleep'), wake: ask('wake') };
    try {
      // A loop is written as functions that return the name of the next, so that states recur.
      const next = protocol[phase](board, claim.row);
      if (next !== undefined) return stateOf(next, claim);
      return phase === 'release' ? stateOf('idle') : stateOf('held', claim);
    } catch (error) {
      if (error !== PAUSE) throw error;
      return { phase, claim, answers, call };
    }
  };
  const stateOf = (phase, claim = undefined, answers = []) => {
    const key = `${phase} ${claim?.row} ${answers.join(';')}`;
    if (!known.has(key)) {
      const state = settle(phase, claim, answers);
      state.id ??= known.size;
      known.set(key, state);
    }
    return known.get(key);
  };
  return stateOf;
}

const isWaiting = ({ phase }) => phase !== 'idle' && phase !== 'held' && phase !== 'release';

function buildGraph(protocol, claims, synchronous) {
  const stateOf = claims.map((_, rank) => localStates(protocol, rank, claims.length));
  const blank = new Array(protocol.width).fill(0);
  const answered = (state, rank, answer = 0) => {
    const { phase, claim, answers } = state.ranks[rank];
    return { ...state, ranks: state.ranks.with(rank, stateOf[rank](phase, claim, [...answers, answer])) };
  };
  const counted = (state, rank, change) => ({ ...state, unread: state.unread.with(rank, state.unread[rank] + change) });
  const stepsOf = (state, rank) => {
    const { phase, claim, call } = state.ranks[rank];
    const enter = (next, chosen) => ({ ...state, ranks: state.ranks.with(rank, stateOf[rank](next, chosen)) });
    if (phase === 'idle') return claims[rank].map((chosen) => enter('acquire', chosen));
    if (phase === 'held') return [enter('release', claim)];
    const { kind, argument } = call;
    if (kind === 'exchange') {
      return [{ ...answered(state, rank, state.rows.with(rank, blank).flat()), rows: state.rows.with(rank, argument) }];
    }
    if (kind === 'sleep') return state.unread[rank] > 0 ? [counted(answered(state, rank), rank, -1)] : [];
    if (!synchronous) return [counted(answered(state, rank), argument, 1)];
    return state.ranks[argument].call?.kind === 'sleep' ? [answered(answered(state, rank), argument)] : [];
  };

  const nodes = new Map();
  const nodeOf = (state) => {
    const key = `${state.ranks.map(({ id }) => id)} ${state.rows} ${state.unread}`;
    return nodes.get(key) ?? nodes.set(key, { ...state, edges: [], obliged: [] }).get(key);
  };
  nodeOf({ ranks: stateOf.map((of) => of('idle')), rows: claims.map(() => blank), unread: claims.map(() => 0) });
  for (const node of nodes.values()) {
    const { ranks, rows, unread } = node;
    for (const rank of ranks.keys()) {
      const steps = stepsOf({ ranks, rows, unread }, rank);
      node.obliged[rank] = steps.length > 0 && ranks[rank].phase !== 'idle';
      for (const step of steps)
        if (Math.max(...step.unread) <= MOST_UNREAD) node.edges.push({ rank, to: nodeOf(step) });
    }
  }
  return [...nodes.values()];
}

/** The strongly connected components of some nodes, by Gabow's method with a stack in place of recursion. */
function* components(nodes) {
  const unseen = new Set(nodes);
  const [places, open, roots] = [new Map(), [], []];
  for (const start of unseen) {
    const path = [];
    const visit = (node) => {
      unseen.delete(node);
      places.set(node, open.length);
      roots.push(open.push(node) - 1);
      path.push({ node, next: 0 });
    };
    visit(start);
    while (path.length > 0) {
      const frame = path.at(-1);
      const to = frame.node.edges[frame.next++]?.to;
      if (unseen.has(to)) visit(to);
      else if (to !== undefined) while (roots.at(-1) > places.get(to)) roots.pop();
      else if (places.get(path.pop().node) === roots.at(-1)) {
        const members = open.splice(roots.pop());
        for (const member of members) places.delete(member);
        yield members;
      }
    }
  }
}

/** Whether a run can stay among some nodes for ever, although no rank that can always move is kept from moving. */
function hasFairCycle(nodes) {
  for (const members of components(nodes)) {
    if (members.length === 1) continue;
    const inside = new Set(members);
    const isServed = (rank) =>
      members.some(
        ({ obliged, edges }) => !obliged[rank] || edges.some((edge) => edge.rank === rank && inside.has(edge.to)),
      );
    if ([...members[0].ranks.keys()].every(isServed)) return true;
  }
  return false;
}

/**
 * The faults of a protocol, and the most ranks that held the lock at once. `claims` lists for each rank what it may
 * ask for, as `{ row, start, end, shared }`. With `synchronous`, a wake-up blocks its sender until it is received.
 */
export function explore(protocol, claims, { synchronous = false } = {}) {
  const nodes = buildGraph(protocol, claims, synchronous);
  const holders = ({ ranks }) => ranks.filter(({ phase }) => phase === 'held').map(({ claim }) => claim);
  const clash = (a, b) => a.start < b.end && b.start < a.end && !(a.shared && b.shared);
  const found = {
    overlap: nodes.map(holders).some((held) => held.some((a, i) => held.slice(0, i).some((b) => clash(a, b)))),
    'stale wake-up': nodes.some(({ ranks, unread }) => ranks.some((rank, i) => unread[i] > 0 && !isWaiting(rank))),
    deadlock: nodes.some(
      ({ ranks, obliged }) => !obliged.includes(true) && ranks.some(({ phase }) => phase !== 'idle'),
    ),
    livelock: hasFairCycle(nodes.filter((node) => holders(node).length === 0)),
    starvation: claims.some((_, rank) => hasFairCycle(nodes.filter(({ ranks }) => isWaiting(ranks[rank])))),
  };
  return {
    faults: Object.keys(found).filter((fault) => found[fault]),
    mostHolders: nodes.reduce((most, node) => Math.max(most, holders(node).length), 0),
  };
}
