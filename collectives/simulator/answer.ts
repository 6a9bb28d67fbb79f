// Works out serially what a call must leave on each rank, and compares.
import { Region, type CollectiveOperation } from '../../core/index.js';
import { combine, isExact } from './operator.js';
import { isReduction } from './scenario.js';
import type { World } from './world.js';

type Buffers = Region | readonly Region[];

/** The arguments of any operation that has buffers. */
interface AnyCall {
  readonly data?: Region;
  readonly send?: Buffers;
  readonly recv?: Buffers;
  readonly sizes?: readonly number[];
}

interface Expectation {
  readonly rank: number;
  readonly what: string;
  readonly actual: Region;
  readonly expected: Region;
  /** Whether the grouping of operands may change it. */
  readonly rounded?: boolean;
}

function copyOf(region: Region): Region {
  const { data, start, bytes } = region;
  return Region.over(data.slice(start, start + bytes), 0, bytes);
}

function* movements(operation: CollectiveOperation, world: World, calls: readonly AnyCall[]): Generator<Expectation> {
  const { ranks, bytes, root } = world.scenario;
  const blockOf = (buffers: Buffers, rank: number): Region =>
    buffers instanceof Region ? buffers.slice(rank * bytes, bytes) : buffers[rank];
  const [fromRoot, toRoot] = [/^(bcast|scatter)/.test(operation), /^gather/.test(operation)];
  const personal = /^(scatter|alltoall)/.test(operation);
  for (let from = 0; from < ranks; from++) {
    if (fromRoot && from !== root) continue;
    const { data, send = data! } = calls[from];
    const forAll = personal ? undefined : copyOf(send as Region);
    for (let rank = 0; rank < ranks; rank++) {
      if (toRoot && rank !== root) continue;
      const recv = calls[rank].recv ?? calls[rank].data!;
      const actual = fromRoot ? (recv as Region) : blockOf(recv, from);
      if (actual.bytes === 0) continue;
      yield { rank, what: `the data from rank ${from}`, actual, expected: forAll ?? copyOf(blockOf(send, rank)) };
    }
  }
}

function* reductions(operation: CollectiveOperation, world: World, calls: readonly AnyCall[]): Generator<Expectation> {
  const { root, commutative } = world.scenario;
  const prefixes = calls.map(({ send }) => copyOf(send as Region));
  prefixes.forEach((prefix, rank) => rank > 0 && combine(prefixes[rank - 1], prefix, commutative));
  const total = prefixes[prefixes.length - 1];
  let at = 0;
  for (const [rank, { recv }] of calls.entries()) {
    const actual = recv as Region;
    const result = { rank, what: 'the result', actual, rounded: true };
    if (operation === 'scan') yield { ...result, expected: prefixes[rank] };
    else if (operation === 'exscan') yield { ...result, expected: prefixes[rank - 1] ?? copyOf(actual) };
    else if (operation === 'reduceScatter') yield { ...result, expected: total.slice(at, actual.bytes) };
    else if (operation === 'allreduce' || rank === root) yield { ...result, expected: total };
    at += actual.bytes;
  }
  if (operation !== 'allreduce') return;
  for (const [rank, { recv }] of calls.entries()) {
    const what = "the result, which must be rounded as rank 0's is";
    yield { rank, what, actual: recv as Region, expected: calls[0].recv as Region };
  }
}

function* unchangedInputs(calls: readonly AnyCall[]): Generator<Expectation> {
  for (const [rank, { send = [], recv }] of calls.entries()) {
    for (const actual of [send].flat()) {
      if (actual.bytes === 0 || actual === recv) continue;
      yield { rank, what: 'its send buffer, which must not change', actual, expected: copyOf(actual) };
    }
  }
}

function firstDifference({ actual, expected, rounded }: Expectation): number {
  const [ours, theirs] = [actual.data, expected.data];
  for (let at = 0; at < actual.bytes; at++) {
    if (ours[actual.start + at] !== theirs[expected.start + at] && (!rounded || isExact(at))) return at;
  }
  return -1;
}

/** A rank may leave a barrier only when a chain of messages has reached it from every other. */
function expectBarrier({ ranks }: World): () => void {
  for (const rank of ranks) rank.heard = 1n << BigInt(rank.rank);
  const everyone = (1n << BigInt(ranks.length)) - 1n;
  return () => {
    const early = ranks.find(({ heard }) => heard !== everyone);
    if (early === undefined) return;
    const unheard = (everyone ^ early.heard!).toString(2).length - 1;
    early.fault(`can leave before rank ${unheard} has entered`, 'Let every rank hear, directly or not, from all.');
  };
}

/** Takes note of the inputs. Call the result after the run: it throws if any rank is wrong. */
export function expectAnswer(operation: CollectiveOperation, world: World, calls: readonly AnyCall[]): () => void {
  if (operation === 'barrier') return expectBarrier(world);
  const results = isReduction(operation) ? reductions : movements;
  const expectations: Expectation[] = [];
  for (const list of [unchangedInputs(calls), results(operation, world, calls)]) {
    for (const expectation of list) expectations.push(expectation);
  }
  return () => {
    for (const expectation of expectations) {
      const at = firstDifference(expectation);
      if (at < 0) continue;
      const remedy = `Check the order of operands, and that no buffer is used before its transfer has finished. The seed is ${world.scenario.seed}.`;
      world.ranks[expectation.rank].fault(`is wrong at byte ${at} of ${expectation.what}`, remedy);
    }
  };
}
