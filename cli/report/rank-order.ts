// Suggests which ranks should share a node. That is graph partitioning: the ranks are halved again and again, each time
// by growing a half from several seeds and improving it with the moves of Fiduccia and Mattheyses. It is a heuristic.
import type { Cell, RankOrder } from './data.js';

/** For each vertex, its neighbours and the bytes that go either way. */
type Graph = [to: number, bytes: number][][];

/** A pass ends after this many pairs of moves that bring no new best. */
const PATIENCE = 50;
/** The seeds of one halving may together take about this many steps. */
const SEED_WORK = 2 ** 22;
const MOST_SEEDS = 16;

class Halves {
  readonly inFirst: Uint8Array;
  cut = 0;
  /** By how much the cut shrinks if a vertex changes sides. */
  private readonly gain: Float64Array;

  constructor(private readonly graph: Graph) {
    this.inFirst = new Uint8Array(graph.length);
    this.gain = Float64Array.from(graph, (edges) => -edges.reduce((sum, [, bytes]) => sum + bytes, 0));
  }

  grow(seed: number, size: number): void {
    const locked = new Uint8Array(this.graph.length);
    this.move(seed);
    for (let grown = 1; grown < size; grown++) this.move(this.best(0, locked));
  }

  /** Swaps vertices, also at a loss, and goes back to the best cut on the way. Says whether that is a better one. */
  improve(): boolean {
    const locked = new Uint8Array(this.graph.length);
    const moved: number[] = [];
    let [least, keep] = [this.cut, 0];
    while (moved.length - keep < 2 * PATIENCE) {
      const vertex = this.best(moved.length % 2, locked);
      if (vertex < 0) break;
      locked[vertex] = 1;
      moved.push(vertex);
      this.move(vertex);
      if (moved.length % 2 === 0 && this.cut < least - 0.5) [least, keep] = [this.cut, moved.length];
    }
    for (const vertex of moved.slice(keep)) this.move(vertex);
    return keep > 0;
  }

  private best(side: number, locked: Uint8Array): number {
    const { gain, inFirst } = this;
    let best = -1;
    for (let vertex = 0; vertex < gain.length; vertex++) {
      if (inFirst[vertex] === side && !locked[vertex] && (best < 0 || gain[vertex] > gain[best])) best = vertex;
    }
    return best;
  }

  private move(vertex: number): void {
    const { gain, inFirst } = this;
    this.cut -= gain[vertex];
    gain[vertex] = -gain[vertex];
    inFirst[vertex] ^= 1;
    for (const [to, bytes] of this.graph[vertex]) gain[to] += inFirst[to] === inFirst[vertex] ? -2 * bytes : 2 * bytes;
  }
}

/** Orders some ranks so that each run of `perNode` talks mostly among itself. Only the last run may be short. */
function arrange(whole: Graph, ranks: number[], perNode: number): number[] {
  if (ranks.length <= perNode) return ranks;
  const places = new Map(ranks.map((rank, place) => [rank, place]));
  const graph: Graph = ranks.map((rank) =>
    whole[rank].filter(([to]) => places.has(to)).map(([to, bytes]) => [places.get(to)!, bytes]),
  );
  const size = perNode * Math.floor(Math.ceil(ranks.length / perNode) / 2);
  const seeds = Math.min(ranks.length, MOST_SEEDS, Math.ceil(SEED_WORK / ranks.length ** 2));
  const tries = Array.from({ length: seeds }, (_, index) => {
    const halves = new Halves(graph);
    halves.grow(Math.floor((index * ranks.length) / seeds), size);
    for (let pass = 0; pass < PATIENCE && halves.improve();) pass++;
    return halves;
  });
  const { inFirst } = tries.reduce((best, next) => (next.cut < best.cut ? next : best));
  const half = (side: number): number[] => ranks.filter((_, place) => inFirst[place] === side);
  return [...arrange(whole, half(1), perNode), ...arrange(whole, half(0), perNode)];
}

function bytesBetweenNodes(traffic: readonly Cell[], order: readonly number[], perNode: number): number {
  const nodeOf = new Map(order.map((rank, place) => [rank, Math.floor(place / perNode)]));
  return traffic.reduce((sum, [from, to, bytes]) => (nodeOf.get(from) === nodeOf.get(to) ? sum : sum + bytes), 0);
}

/** The suggestion is never worse than placing the ranks in blocks. */
export function suggestOrder(traffic: readonly Cell[], size: number, ranksPerNode: number): RankOrder {
  const blocks = Array.from({ length: size }, (_, rank) => rank);
  const graph: Graph = blocks.map(() => []);
  for (const [from, to, bytes] of traffic.filter(([a, b]) => a !== b)) {
    graph[from].push([to, bytes]);
    graph[to].push([from, bytes]);
  }
  const found = arrange(graph, blocks, ranksPerNode);
  const [before, after] = [blocks, found].map((order) => bytesBetweenNodes(traffic, order, ranksPerNode));
  const total = bytesBetweenNodes(traffic, blocks, 1);
  return { ranksPerNode, order: after < before ? found : blocks, total, before, after: Math.min(before, after) };
}
