import assert from 'node:assert/strict';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ANY_SOURCE, ANY_TAG, startAll } from 'tsmpi';
import { Area } from './area.js';
import { range } from './random.js';
import { derive, sleep } from './rank.js';

const CLASSES = [Uint8Array, Uint8Array, Int16Array, Int32Array, Float32Array, Float64Array, Float64Array];
const LARGEST = 3 * 2 ** 20;

/** Messages between random ranks. Each has a stream of its own, for its contents. */
function draw(random, size, count, most, fixed = {}) {
  const Class = random.pick(CLASSES);
  return range(count, () => {
    const length = Math.floor(random.size(most) / Class.BYTES_PER_ELEMENT);
    const [source, dest, tag] = [random.below(size), random.below(size), random.pick([0, 1, 2, 2 ** 31 - 1])];
    const bytes = length * Class.BYTES_PER_ELEMENT;
    return { source, dest, tag, Class, length, bytes, contents: random.fork(), ...fixed };
  });
}

const payload = ({ contents, bytes }, round = 0) => contents.at(round).bytes(bytes);
const filled = (rank, message) => Area.of(rank, message.Class, message.length).write(payload(message));
const roomFor = (rank, { Class, length }) => Area.of(rank, Class, length + rank.own.pick([0, 0, 1, 50]));
const envelope = ({ source, tag, bytes }) => ({ source, tag, bytes });

function checkArrival(rank, area, status, message, round = 0) {
  assert.deepEqual(envelope(status), envelope(message), 'Wrong envelope.');
  area.expect(payload(message, round)).check(`a message of ${message.bytes} bytes from ${message.source}`);
  rank.counts.messages++;
}

/** Receives in a random order, each with the message that MPI's order of matching gives it. */
function receivesFor(rank, comm, messages) {
  const left = messages.filter(({ dest }) => dest === comm.rank);
  return range(left.length, () => {
    const { source, tag: named } = rank.own.pick(left);
    const tag = rank.own.chance(0.3) ? ANY_TAG : named;
    const first = left.findIndex((other) => other.source === source && (tag === ANY_TAG || other.tag === tag));
    const [message] = left.splice(first, 1);
    return { source, tag, message, area: roomFor(rank, message) };
  });
}

/** Receives a message that has been sent or soon will be, in any way. `messageFrom` says which a source sends next. */
async function take(rank, comm, source, tag, messageFrom, area) {
  const way = rank.own.pick(['recv', 'recv', 'irecv', 'probe', 'mprobe', 'iprobe', 'improbe']);
  let status;
  if (way === 'recv') status = comm.recv(area.buffer, source, tag);
  else if (way === 'irecv') [status] = await rank.finish([comm.irecv(area.buffer, source, tag)]);
  else {
    const found = comm[way](source, tag) ?? comm[way.slice(1)](source, tag);
    const probed = found.status ?? found;
    status = way.endsWith('mprobe') ? found.recv(area.buffer) : comm.recv(area.buffer, probed.source, probed.tag);
    assert.deepEqual(envelope(status), envelope(probed), 'A probe described another message.');
  }
  checkArrival(rank, area, status, messageFrom(status.source));
}

/** Starts this rank's sends, and gives the function that completes them. */
function startSends(rank, comm, messages, modes) {
  const pending = [];
  for (const message of messages.filter(({ source }) => source === comm.rank)) {
    const [area, mode] = [filled(rank, message), rank.own.pick(modes)];
    const request = comm[mode](area.buffer, message.dest, message.tag);
    if (request === undefined) area.retire(`the buffer of ${mode}`);
    else pending.push({ request, area });
  }
  return async () => {
    await rank.finish(pending.map(({ request }) => request));
    for (const { area } of pending) area.retire('the buffer of a send');
  };
}

const EARLY_MODES = ['isend', 'isend', 'isend', 'issend', 'ibsend', 'bsend'];

async function* expected(rank, random, comm) {
  const ready = random.chance(0.3);
  const messages = draw(random, comm.size, random.between(1, 4 * comm.size), LARGEST);
  const receives = receivesFor(rank, comm, messages);
  const requests = receives.map(({ area, source, tag }) => comm.irecv(area.buffer, source, tag));
  const unmatched = Area.of(rank, Uint8Array, 100);
  const withdrawn = comm.irecv(unmatched.buffer, ANY_SOURCE, 99);
  yield;
  if (ready) comm.barrier();
  const modes = [...EARLY_MODES, 'send', 'send', 'send', 'ssend', ...(ready ? ['rsend', 'irsend'] : [])];
  const finishSends = startSends(rank, comm, messages, modes);
  yield;
  withdrawn.cancel();
  const [, ...statuses] = await rank.finish([withdrawn, ...requests]);
  receives.forEach(({ area, message }, i) => checkArrival(rank, area, statuses[i], message));
  unmatched.check('a cancelled receive');
  await finishSends();
}

async function* unexpected(rank, random, comm) {
  const messages = draw(random, comm.size, random.between(1, 5 * comm.size), LARGEST);
  const finishSends = startSends(rank, comm, messages, EARLY_MODES);
  yield;
  for (const { source, tag, message, area } of receivesFor(rank, comm, messages)) {
    await take(rank, comm, source, tag, () => message, area);
  }
  yield;
  await finishSends();
}

/** All send to one rank, which takes from any source. In a flood it first stops polling. */
async function* funnel(rank, random, _, flood = false) {
  const comm = await derive(rank, random);
  const [posted, blocking, anyTag] = [!flood && random.chance(0.5), random.chance(0.4), random.chance(0.5)];
  const most = random.pick(flood ? [40, 1100, 9000, 20_000] : [100, 20_000, 200_000]);
  const count = flood ? random.between(100, most > 2000 ? 400 : 2000) : random.between(1, 30);
  const sink = random.below(comm.size);
  const drawn = draw(random, comm.size, count, most, { dest: sink, ...(anyTag ? {} : { tag: 5 }) });
  const messages = drawn.filter(({ source }) => source !== sink || !blocking);
  const queues = range(comm.size, (from) => messages.filter(({ source }) => source === from));
  const next = (source) => queues[source].shift();
  const [mine, tag] = [comm.rank === sink ? messages : [], anyTag ? ANY_TAG : 5];
  const room = () => Area.of(rank, drawn[0].Class, Math.ceil(most / drawn[0].Class.BYTES_PER_ELEMENT));
  const areas = posted ? mine.map(room) : [];
  const requests = areas.map((area) => comm.irecv(area.buffer, ANY_SOURCE, tag));
  yield;
  if (flood && comm.rank === sink) rank.lookAway(rank.own.between(5, 40));
  const finishSends = startSends(rank, comm, messages, blocking ? ['send'] : flood ? ['isend'] : EARLY_MODES);
  if (!blocking) yield;
  const statuses = await rank.finish(requests);
  statuses.forEach((status, i) => checkArrival(rank, areas[i], status, next(status.source)));
  const reused = room();
  for (let left = posted ? 0 : mine.length; left > 0; left--) await take(rank, comm, ANY_SOURCE, tag, next, reused);
  yield;
  await finishSends();
  comm.free();
}

const flood = (rank, random, comm) => funnel(rank, random, comm, true);

async function* persistent(rank, random, comm) {
  const rounds = random.between(2, 4);
  const messages = draw(random, comm.size, random.between(1, 2 * comm.size), 600_000);
  const receives = receivesFor(rank, comm, messages);
  const sends = messages.filter(({ source }) => source === comm.rank).map((sent) => [sent, filled(rank, sent)]);
  const inits = ['sendInit', 'sendInit', 'ssendInit', 'bsendInit'];
  const requests = [
    ...receives.map(({ area, source, tag }) => comm.recvInit(area.buffer, source, tag)),
    ...sends.map(([{ dest, tag }, area]) => comm[rank.own.pick(inits)](area.buffer, dest, tag)),
  ];
  for (let round = 0; round < rounds; round++) {
    for (const [message, area] of sends) area.write(payload(message, round));
    if (rank.own.chance(0.5)) startAll(requests);
    else for (const request of requests) request.start();
    yield;
    const statuses = await rank.finish(requests);
    receives.forEach(({ area, message }, i) => checkArrival(rank, area, statuses[i], message, round));
  }
}

/** Many quick blocking calls on the same buffers round a ring, as a program's inner loop makes them. */
async function* ring(rank, random, comm) {
  const way = random.pick(['pingPong', 'pingPong', 'stream', 'sendrecv', 'sendrecvReplace', 'isendrecv']);
  const [source, dest] = [comm.size - 1, 1].map((step) => (comm.rank + step) % comm.size);
  const [first] = draw(random, comm.size, 1, random.pick([48, 2000, LARGEST]), { source, tag: 3 });
  const rounds = Math.min(random.between(1, 300), Math.ceil(2 ** 20 / (first.bytes + 1)) + 1);
  const from = (sender) => ({ ...first, contents: first.contents.at(sender) });
  const [sent, incoming] = [from(comm.rank), from(source)];
  const out = filled(rank, sent);
  const into = way === 'sendrecvReplace' ? out : roomFor(rank, first);
  yield;
  for (let round = 0; round < rounds; round++) {
    out.write(payload(sent, round));
    let status;
    if (way === 'sendrecvReplace') status = comm.sendrecvReplace(out.buffer, dest, 3, source, 3);
    else if (way.endsWith('sendrecv')) status = await comm[way](out.buffer, dest, 3, into.buffer, source, 3);
    else {
      const sends = way === 'pingPong' || dest !== 0;
      if (comm.rank === 0) comm.send(out.buffer, dest, 3);
      if (comm.rank !== 0 || way === 'pingPong') status = comm.recv(into.buffer, source, 3);
      if (comm.rank !== 0 && sends) comm.send(out.buffer, dest, 3);
    }
    if (status !== undefined) checkArrival(rank, into, status, incoming, round);
  }
}

/** The same value for the same stream. */
export function valueOf(stream, depth = 0) {
  const random = stream.at(depth);
  const parts = () => range(random.below(5), () => valueOf(random.fork(), depth + 1));
  const leaves = [
    () => random.pick([null, undefined, true, false, -0, NaN, Infinity, '', 2 ** 53, -(2n ** 70n), new Date(5)]),
    () => random.below(2 ** 32) / random.pick([1, -1, 7]),
    () => random.pick(['a', 'é"', '漢\u{1f600}', '\ud800']).repeat(random.size(9000)),
    () => random.fork().numbers(random.pick(CLASSES), random.size(70_000)),
  ];
  const branches = [
    parts,
    () => Object.fromEntries(parts().map((part, i) => [random.pick(['x', 'step', 'é', '7']) + i, part])),
    () => new Map(parts().entries()),
  ];
  return random.pick(depth < 2 ? [...leaves, ...branches, ...branches] : leaves)();
}

async function* values(rank, random, comm) {
  const messages = draw(random, comm.size, random.between(1, 4 * comm.size), 0);
  const mine = messages.filter(({ source }) => source === comm.rank);
  const sends = mine.map(({ contents, dest, tag }) => comm.isendValue(valueOf(contents), dest, tag));
  yield;
  const got = [];
  const receives = receivesFor(rank, comm, messages);
  for (const { source, tag } of receives) {
    const way = rank.own.pick(['recvValue', 'irecvValue', 'mprobe']);
    got.push(way === 'mprobe' ? comm.mprobe(source, tag).recvValue() : await comm[way](source, tag));
  }
  yield;
  // Checked late, since a value may be a view of memory that must not be used again.
  receives.forEach(({ message }, i) => assert.deepEqual(got[i], valueOf(message.contents), 'Wrong value.'));
  rank.counts.messages += got.length;
  await rank.finish(sends);
}

/** Two ranks have much in flight with all the others, which make no call until the two have traded messages. */
async function* absence(rank, random, comm) {
  const pair = random.shuffled(range(comm.size)).slice(0, 2);
  const absent = range(comm.size).filter((other) => !pair.includes(other));
  const [most, count] = random.pick([
    [5000, 100],
    [70_000, 20],
  ]);
  const between = (source, dest, count) => draw(random, comm.size, count, most, { source, dest });
  const inbound = absent.flatMap((other) => between(other, pair[0], 8));
  const outbound = absent.flatMap((other) => between(pair[0], other, count));
  const traded = [...between(pair[0], pair[1], 10), ...between(pair[1], pair[0], 10)];
  const signs = pair.map((member) => join(rank.folder, `${random.seed}-${member}`));
  const post = (messages) => {
    const receives = receivesFor(rank, comm, messages);
    const requests = receives.map(({ area, source, tag }) => comm.irecv(area.buffer, source, tag));
    return async () => {
      const statuses = await rank.finish(requests);
      receives.forEach(({ area, message }, i) => checkArrival(rank, area, statuses[i], message));
    };
  };
  const nothing = new Uint8Array(0);
  yield;
  comm.barrier();
  const later = [];
  // A rank stops only once the pair need nothing more from it.
  const dismissals = pair.includes(comm.rank) ? absent.map((other) => comm.isend(nothing, other, 7)) : [];
  if (absent.includes(comm.rank)) for (const member of pair) comm.recv(nothing, member, 7);
  later.push(() => rank.finish(dismissals));
  later.push(startSends(rank, comm, [...inbound, ...outbound], ['isend']), post(inbound));
  if (pair.includes(comm.rank)) {
    for (const finish of [post(traded), startSends(rank, comm, traded, ['isend', 'send'])]) await finish();
    writeFileSync(signs[pair.indexOf(comm.rank)], '');
  } else while (!signs.every(existsSync)) sleep(2);
  later.push(post(outbound));
  yield;
  for (const finish of later) await finish();
}

const COMMON = [expected, unexpected, funnel, persistent, ring, values];
export const MESSAGES = [...COMMON, ...COMMON, flood, absence];
