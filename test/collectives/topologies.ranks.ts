import assert from 'node:assert/strict';
import fc from 'fast-check';
import { CartCommunicator, Datatype, IN_PLACE, PROC_NULL } from 'tsmpi';
import { FORMS } from '../../testing/cases/collective-model.js';
import { range } from '../../testing/cases/helpers.js';
import { suite, throwsMpi } from '../support/suite.js';

const N = PROC_NULL;
const ints = (length) => new Int32Array(length);

/**
 * Checks every neighbour collective in every form. `origins` says which send block of its source fills each block.
 * Rank r's block b holds the number 100·r + b, repeated r + b + 1 times where blocks may differ.
 */
function checkNeighborCalls(comm, origins) {
  const { rank, sources, destinations } = comm;
  const spaced = Datatype.resized(Datatype.INT32, 0, 8);
  const describe = {
    '': (data) => data,
    v: (data, counts) => ({ data, counts }),
    w: (data, counts) => ({
      data,
      counts: counts.map(() => 1),
      types: counts.map((count) => Datatype.contiguous(count, Datatype.INT32)),
      displs: counts.map((_, i) => 4 * counts.slice(0, i).reduce((sum, count) => sum + count, 0)),
    }),
  };
  for (const name of ['Allgather', 'Allgatherv', 'Alltoall', 'Alltoallv', 'Alltoallw']) {
    const [gathers, shape] = [name.startsWith('Allgather'), /[vw]?$/.exec(name)[0]];
    const block = (from, b) => (from === N ? [-1, -1] : range(shape ? from + b + 1 : 2).fill(100 * from + b));
    const sent = gathers ? [block(rank, 0).flatMap((n) => [n, 0])] : destinations.map((_, b) => block(rank, b));
    const expected = sources.map((from, i) => block(from, gathers ? 0 : origins[i]));
    const [send, recv] = [Int32Array.from(sent.flat()), ints(expected.flat().length)];
    const lengths = (blocks) => blocks.map(({ length }) => length);
    const args = [
      gathers ? { data: send, type: spaced } : describe[shape](send, lengths(sent)),
      describe[shape](recv, lengths(expected)),
    ];
    const persistent = comm[`neighbor${name}Init`](...args);
    for (const form of [...FORMS, 'persistent']) {
      recv.fill(-1);
      if (form === 'blocking') comm[`neighbor${name}`](...args);
      else (form === 'persistent' ? persistent.start() : comm[`ineighbor${name}`](...args)).wait();
      assert.deepEqual([...recv], expected.flat(), `${form} neighbor${name} from [${sources}]`);
    }
  }
  const heard = (valueOf) => sources.map((from, i) => (from === N ? undefined : valueOf(from, origins[i])));
  const values = destinations.map((_, b) => [rank, b]);
  const pending = [comm.ineighborAllgatherValue('x'.repeat(rank)), comm.ineighborAlltoallValue(values)];
  assert.deepEqual(
    comm.neighborAlltoallValue(values),
    heard((from, b) => [from, b]),
  );
  assert.deepEqual(
    comm.neighborAllgatherValue(rank),
    heard((from) => from),
  );
  assert.deepEqual(
    pending[1].wait(),
    heard((from, b) => [from, b]),
  );
  assert.deepEqual(
    pending[0].wait(),
    heard((from) => 'x'.repeat(from)),
  );
}

/** In a graph, the kth edge from a rank meets the kth edge to this one. */
function originsIn(comm, destinationsOf) {
  return comm.sources.map((from, i) => {
    const earlier = comm.sources.slice(0, i).filter((other) => other === from).length;
    return destinationsOf(from).flatMap((to, block) => (to === comm.rank ? [block] : []))[earlier];
  });
}

export default suite({
  'reorder is taken and changes no rank, and a distributed graph keeps its hints'(comm) {
    const { rank, size } = comm;
    const made = [
      comm.createCart([size], [true], true),
      comm.createGraph(new Array(size).fill(0), [], true),
      comm.createDistGraphAdjacent([], [], undefined, undefined, { kind: 1 }, true),
      comm.createDistGraph([], [], [], undefined, { kind: 2 }, true),
    ];
    assert.deepEqual(
      made.map((each) => [each.rank, each.getInfo().kind]),
      [undefined, undefined, '1', '2'].map((kind) => [rank, kind]),
    );
    for (const each of made) each.free();
    throwsMpi(() => comm.createCart([size], [true], 'yes'), 'MPI_ERR_ARG', /reorder/);
  },

  'a grid is in row-major order, and wraps only where it is periodic'(comm) {
    const cart = comm.createCart([2, 3], [false, true]);
    const { rank } = comm;
    const places = [
      [0, 0],
      [0, 1],
      [0, 2],
      [1, 0],
      [1, 1],
      [1, 2],
    ];
    assert.deepEqual([cart.rank, cart.dims, cart.periods, cart.coords], [rank, [2, 3], [false, true], places[rank]]);
    assert.deepEqual(
      range(6).map((other) => cart.getCoords(other)),
      places,
    );
    assert.deepEqual(
      places.map(([y, x]) => cart.getCartRank([y, x - 6])),
      range(6),
    );
    assert.deepEqual(cart.shift(0), [[N, N, N, 0, 1, 2][rank], [3, 4, 5, N, N, N][rank]]);
    assert.deepEqual(cart.shift(1, -4), [[1, 2, 0, 4, 5, 3][rank], [2, 0, 1, 5, 3, 4][rank]]);
    assert.deepEqual(cart.shift(1, Number.MAX_SAFE_INTEGER), cart.shift(1));
    assert.deepEqual(
      [cart.shift(0, 0), cart.shift(0, 2)],
      [
        [rank, rank],
        [N, N],
      ],
    );
    assert.deepEqual(cart.sources, [...cart.shift(0), ...cart.shift(1)]);
  },

  'ranks beyond a grid or graph get undefined'(comm) {
    assert.equal(comm.createCart([2, 2])?.size, comm.rank < 4 ? 4 : undefined);
    assert.deepEqual(comm.createCart([])?.coords, comm.rank === 0 ? [] : undefined);
    assert.equal(comm.createGraph([1, 2], [1, 0])?.size, comm.rank < 2 ? 2 : undefined);
    assert.equal(comm.createGraph([], []), undefined);
  },

  'sub gives the rows, the columns and single points'(comm) {
    const cart = comm.createCart(Int32Array.of(2, 1, 3), [true, false, false]);
    const [y, , x] = cart.coords;
    const describe = (sub) => [sub.dims, sub.periods, sub.coords, sub.allgatherValue(comm.rank)];
    assert.deepEqual(describe(cart.sub([false, false, true])), [[3], [false], [x], [3 * y, 3 * y + 1, 3 * y + 2]]);
    assert.deepEqual(describe(cart.sub([true, true, false])), [
      [2, 1],
      [true, false],
      [y, 0],
      [x, x + 3],
    ]);
    assert.deepEqual(describe(cart.sub([false, false, false])), [[], [], [], [comm.rank]]);
  },

  'on any grid, what is sent backwards arrives from ahead'(comm) {
    const grids = [
      [[6], [true]],
      [
        [2, 3],
        [false, false],
      ],
      [
        [2, 1, 3],
        [true, true, false],
      ],
      [
        [1, 2, 1, 2],
        [true, true, true, true],
      ],
      [
        [1, 1],
        [true, false],
      ],
      [[], []],
    ];
    for (const [dims, periods] of grids) {
      const cart = comm.createCart(dims, periods);
      if (cart)
        checkNeighborCalls(
          cart,
          dims.flatMap((_, axis) => [2 * axis + 1, 2 * axis]),
        );
    }
  },

  'a graph may repeat an edge, loop, and leave a rank alone'(comm) {
    const lists = [[1, 3, 1], [0, 0], [2, 3], [4, 2, 0], [3], []];
    const graph = comm.createGraph([3, 5, 7, 10, 11, 11], lists.flat());
    assert.deepEqual(
      range(6).map((rank) => graph.getNeighbors(rank)),
      lists,
    );
    assert.deepEqual(
      [graph.sources, graph.destinations, graph.edges],
      [lists[comm.rank], lists[comm.rank], lists.flat()],
    );
    checkNeighborCalls(
      graph,
      originsIn(graph, (from) => lists[from]),
    );
  },

  'random directed graphs, given by their ends or by third parties'(comm) {
    const rank = fc.nat(comm.size - 1);
    const edge = fc.record({ from: rank, to: rank, giver: rank, weight: fc.nat(99) });
    for (const drawn of fc.sample(fc.array(edge, { maxLength: 20, size: 'max' }), { seed: 2026, numRuns: 5 })) {
      const edges = drawn.toSorted((a, b) => a.giver - b.giver);
      const pick = (role, field, who = comm.rank) => edges.filter((one) => one[role] === who).map((one) => one[field]);
      const local = [pick('to', 'from'), pick('from', 'to'), pick('to', 'weight'), pick('from', 'weight')];
      const given = [
        pick('giver', 'from'),
        pick('giver', 'from').fill(1),
        pick('giver', 'to'),
        pick('giver', 'weight'),
      ];
      for (const graph of [comm.createDistGraphAdjacent(...local), comm.createDistGraph(...given)]) {
        assert.deepEqual([graph.sources, graph.destinations, graph.sourceWeights, graph.destWeights], local);
        checkNeighborCalls(
          graph,
          originsIn(graph, (from) => pick('from', 'to', from)),
        );
      }
    }
  },

  'one rank may give a whole graph, with or without weights'(comm) {
    const give = (...lists) => comm.createDistGraph(...(comm.rank === 5 ? lists : [[], [], []]));
    const star = give([0, 1], [3, 0], [3, 1, 2]);
    assert.deepEqual(star.destinations, comm.rank === 0 ? [3, 1, 2] : []);
    assert.deepEqual(star.sources, [1, 2, 3].includes(comm.rank) ? [0] : []);
    assert.deepEqual([star.sourceWeights, star.destWeights], [undefined, undefined]);
    assert.deepEqual(give([0], [1], [1], [8]).sourceWeights, comm.rank === 1 ? [8] : []);
  },

  async 'dup keeps a topology, and split drops it'(comm) {
    const next = [(comm.rank + 1) % 6];
    const made = [
      comm.createCart([3, 2], [true, false]),
      comm.createGraph(
        range(6).map((i) => i + 1),
        [1, 0, 3, 2, 5, 4],
      ),
      comm.createDistGraphAdjacent([(comm.rank + 5) % 6], next, [4], [4]),
    ];
    const fields = ['constructor', 'sources', 'destinations', 'dims', 'periods', 'coords', 'index', 'destWeights'];
    for (const original of made) {
      for (const copy of [original.dup(), await original.idup()]) {
        for (const field of fields) assert.deepEqual(copy[field], original[field]);
        assert.deepEqual(
          copy.neighborAllgatherValue(comm.rank),
          original.sources.map((from) => (from === N ? undefined : from)),
        );
      }
    }
    assert.ok(made[0] instanceof CartCommunicator && !(made[0].split(0) instanceof CartCommunicator));
  },

  async 'a tool sees each call once, and nothing that happens inside'(comm) {
    const seen = (globalThis.seenCalls = []);
    const cart = comm.createCart([2, 3]);
    (await cart.idup()).neighborAllgatherValue(1);
    comm.createGraph(range(6).fill(0), []).getNeighbors(0);
    const row = cart.sub([false, true]);
    row
      .createIntercomm(0, comm, 3 - 3 * cart.coords[0])
      .merge()
      .free();
    globalThis.seenCalls = undefined;
    assert.equal(
      seen.join(' '),
      'createCart idup then neighborAllgatherValue createGraph getNeighbors sub createIntercomm merge free',
    );
  },

  'bad descriptions and arguments are refused'(comm) {
    const cart = comm.createCart([2, 3]);
    const oneWay = comm.createGraph([1, 1, 1, 1, 1, 1], [1]);
    for (const [code, call] of [
      ['DIMS', () => comm.createCart([7])],
      ['DIMS', () => comm.createCart([2, 0])],
      ['ARG', () => comm.createCart(6)],
      ['ARG', () => comm.createCart([2, 3], [true])],
      ['ARG', () => comm.createCart([6], ['yes'])],
      ['RANK', () => cart.getCoords(6)],
      ['ARG', () => cart.getCartRank([0, 3])],
      ['ARG', () => cart.getCartRank([0])],
      ['DIMS', () => cart.shift(2)],
      ['ARG', () => cart.shift(0, 0.5)],
      ['ARG', () => cart.sub([true])],
      ['BUFFER', () => cart.neighborAllgather(IN_PLACE, ints(4))],
      ['COUNT', () => cart.neighborAlltoall(ints(6), ints(4))],
      ['COUNT', () => cart.neighborAllgatherv(ints(1), { data: ints(4), counts: [1] })],
      ['COUNT', () => cart.neighborAlltoallValue([1])],
      ['TOPOLOGY', () => comm.createGraph(range(7).fill(0), [])],
      ['TOPOLOGY', () => comm.createGraph([2, 1], [1])],
      ['RANK', () => comm.createGraph([1, 2], [1, 2])],
      ['RANK', () => oneWay.getNeighbors(-1)],
      ['TOPOLOGY', () => oneWay.neighborAllgather(ints(1), ints(1))],
      ['RANK', () => comm.createDistGraphAdjacent([N], [])],
      ['ARG', () => comm.createDistGraphAdjacent([0], [0], [1])],
      ['ARG', () => comm.createDistGraph([0], [2], [1])],
      ['ARG', () => comm.createDistGraph([0], [1], [1], [-1])],
    ]) {
      throwsMpi(call, `MPI_ERR_${code}`);
    }
    checkNeighborCalls(cart, [1, 0, 3, 2]);
  },

  'ranks that disagree are all told so'(comm) {
    const odd = comm.rank === 4;
    throwsMpi(() => comm.createCart(odd ? [3, 2] : [2, 3]), 'MPI_ERR_TOPOLOGY', /Ranks 0 and 4/);
    throwsMpi(() => comm.createCart([6], [odd]), 'MPI_ERR_TOPOLOGY');
    throwsMpi(() => comm.createCart([2, 3]).sub([odd, true]), 'MPI_ERR_TOPOLOGY');
    throwsMpi(() => comm.createGraph([1, 2], odd ? [0, 1] : [1, 0]), 'MPI_ERR_TOPOLOGY');
    const backwards = [(comm.rank + 1) % 6];
    throwsMpi(() => comm.createDistGraphAdjacent(backwards, backwards), 'MPI_ERR_TOPOLOGY', /only one of its ends/);
    throwsMpi(() => comm.createDistGraph([0], [1], [1], odd ? [1] : undefined), 'MPI_ERR_ARG', /Only some/);
    const ring = comm.createCart([6], [true]);
    const gather = () => ring.neighborAllgather(ints(odd ? 2 : 1), ints(2));
    if (comm.rank === 3 || comm.rank === 5) throwsMpi(gather, 'MPI_ERR_TRUNCATE', /Rank 4 sent 8 bytes/);
    else gather();
  },
});
