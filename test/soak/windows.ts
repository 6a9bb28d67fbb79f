// Every rank plays all ranks' operations on a model of the whole window. A part has a slot for each origin, which
// changes hands every epoch, then a slot that all add to, and last a few counters.
import assert from 'node:assert/strict';
import { Datatype, Op, Win } from 'tsmpi';
import { Area, bytesOf, sameBytes, spread } from './area.js';
import { range } from './random.js';
import { derive } from './rank.js';
import { denseShape, shapeOf } from './shapes.js';

const [TICKETS, SWAPPED, GUARDED, COUNTERS] = range(4);

class Trial {
  epochs = 0;
  /** What to check once this rank's operations are complete. */
  private due = [];

  constructor(rank, random, comm) {
    const Class = random.pick([Int32Array, Int32Array, Float64Array, BigInt64Array, Int16Array]);
    const slot = random.pick([4, 4, 300, 300, 5000, 5000, 20_000]);
    const length = (comm.size + 1) * slot + COUNTERS;
    const kind = random.pick(['allocate', 'allocate', 'create', 'create', 'dynamic']);
    const array = rank.own.chance(0.5) ? rank.mpi.alloc(Class, length) : new Class(length);
    if (kind === 'dynamic') this.win = Win.createDynamic(comm);
    else this.win = kind === 'create' ? Win.create(comm, array) : Win.allocate(comm, Class, length);
    const addresses = kind === 'dynamic' ? comm.allgatherValue(this.win.attach(array)) : undefined;
    this.dispOf = (target, index) => (addresses ? addresses[target] + index * Class.BYTES_PER_ELEMENT : index);
    this.local = kind === 'allocate' ? this.win.local : array;
    this.parts = range(comm.size, () => new Class(length));
    Object.assign(this, { rank, comm, Class, slot, kind, counters: length - COUNTERS });
  }

  one(number) {
    return this.Class.of(this.Class === BigInt64Array ? BigInt(number) : number);
  }

  /** One epoch's operations of an origin on a target. Under a lock they may have requests, and flushes between them. */
  play(random, origin, target, locked) {
    const { slot, comm } = this;
    let at = ((origin + this.epochs) % comm.size) * slot;
    for (let left = random.below(4), end = at + slot; left > 0 && at < end; left--) {
      const length = Math.min(end - at, random.chance(0.4) ? 1 : Math.ceil(random.size(8 * slot) / 4));
      const base = Datatype.of(this.local);
      const drawn = random.chance(0.25) ? shapeOf(random, base, length >> 1) : undefined;
      const shape = drawn?.span <= end - at ? drawn : denseShape(base, length);
      // Accumulates from one origin are ordered, so several may touch the same elements.
      const names = random.pick([['put'], ['put'], ['get'], ['get'], ['accumulate', 'getAccumulate', 'accumulate']]);
      for (const name of names) {
        const op = random.pick([Op.SUM, Op.REPLACE]);
        this.operate(random.fork(), { name, op, origin, target, at, shape, locked });
      }
      at += shape.span;
    }
    if (!random.chance(0.4)) return;
    const shape = denseShape(Datatype.of(this.local), random.between(1, slot));
    this.operate(random.fork(), { name: 'accumulate', op: Op.SUM, origin, target, at: comm.size * slot, shape });
  }

  operate(random, { name, op, origin, target, at, shape, locked }) {
    const { rank, Class, win } = this;
    const [width, part] = [Class.BYTES_PER_ELEMENT, bytesOf(this.parts[target])];
    const [operand, old] = [random.numbers(Class, shape.length), new Class(shape.length)];
    spread(shape, width, bytesOf(old), part, at * width, true);
    const adds = name.endsWith('ccumulate') && op === Op.SUM;
    const stored = adds ? old.map((value, i) => value + operand[i]) : operand;
    if (name !== 'get') spread(shape, width, bytesOf(stored), part, at * width);
    if (origin !== this.comm.rank) return;

    const areas = [];
    if (name !== 'get') areas.push(Area.of(rank, Class, shape.length).write(operand));
    if (name.startsWith('get')) areas.push(Area.of(rank, Class, shape.length).expect(old));
    const disp = this.dispOf(target, at);
    const place = shape.plain ? disp : { disp, type: shape.type, count: 1 };
    const requested = locked && rank.own.chance(0.3);
    const args = [...areas.map(({ buffer }) => buffer), target, place, ...(name.endsWith('ccumulate') ? [op] : [])];
    const request = win[requested ? `r${name}` : name](...args);
    rank.counts.windows++;
    const retire = () => areas.forEach((area) => area.retire(`${name} on a window by ${this.kind}`));
    if (!locked || rank.own.chance(0.6)) return void this.due.push(retire);
    if (requested) request.wait();
    else win[rank.own.pick(['flush', 'flushLocal'])](target);
    retire();
  }

  playAll(random, locked, reaches = () => true) {
    const ranks = range(this.comm.size);
    for (const origin of ranks) {
      for (const target of ranks)
        if (reaches(origin, target)) this.play(random.at(origin, target), origin, target, locked);
    }
  }

  checkOrigin() {
    for (const check of this.due.splice(0)) check();
  }

  endEpoch(how) {
    this.checkOrigin();
    sameBytes(this.local, this.parts[this.comm.rank], `a window by ${this.kind}, after ${how}`);
    this.epochs++;
  }

  /** Ends an epoch in which targets took no part. */
  meet(how) {
    this.comm.barrier();
    this.win.lock(this.comm.rank, 'shared');
    this.endEpoch(how);
    this.win.unlock(this.comm.rank);
  }
}

async function* fences(trial, random) {
  for (let left = 3; left > 0; left--) {
    trial.win.fence();
    trial.playAll(random.fork(), false);
    yield;
    trial.win.fence({ noSucceed: true });
    trial.endEpoch('a fence');
  }
}

async function* postAndStart(trial, random) {
  const { win, comm } = trial;
  const group = (holds) => comm.group.incl(range(comm.size).filter(holds));
  for (let left = 2; left > 0; left--) {
    const edges = random.fork();
    const reaches = (origin, target) => edges.at(origin, target).chance(0.6);
    win.post(group((origin) => reaches(origin, comm.rank)));
    win.start(group((target) => reaches(comm.rank, target)));
    trial.playAll(random.fork(), false, reaches);
    yield;
    win.complete();
    trial.checkOrigin();
    yield;
    if (!win.test()) win.wait();
    trial.endEpoch('wait');
  }
}

async function* lockAll(trial, random) {
  trial.win.lockAll();
  trial.playAll(random.fork(), true);
  yield;
  trial.win.unlockAll();
  yield;
  trial.meet('unlockAll');
}

/** An exclusive lock guards an increment by a get and a put, which loses counts if two ranks ever hold it. */
async function* locks(trial, random) {
  const { win, comm, parts, counters } = trial;
  for (const origin of range(comm.size)) {
    for (const target of random.shuffled(range(comm.size))) {
      const [mine, exclusive] = [origin === comm.rank, random.chance(0.6)];
      if (mine) win.lock(target, exclusive ? 'exclusive' : 'shared');
      trial.play(random.fork(), origin, target, true);
      if (exclusive) parts[target][counters + GUARDED]++;
      if (!mine) continue;
      if (exclusive) {
        const [count, disp] = [trial.one(0), trial.dispOf(target, counters + GUARDED)];
        win.get(count, target, disp);
        win.flush(target);
        count[0]++;
        win.put(count, target, disp);
      }
      win.unlock(target);
      trial.checkOrigin();
    }
  }
  yield;
  trial.meet('unlock');
}

/** All ranks draw from two counters at once, and no number may come out twice. */
async function* atomics(trial, random) {
  const { win, comm, counters } = trial;
  const [target, draws] = [random.below(comm.size), random.between(1, 25)];
  const [one, got] = [trial.one(1), trial.one(0)];
  const drawn = [[], []];
  win.lockAll();
  for (let draw = 0, guess = 0; draw < draws; draw++) {
    win.fetchAndOp(one, got, target, trial.dispOf(target, counters + TICKETS), Op.SUM);
    win.flush(target);
    drawn[TICKETS].push(Number(got[0]));
    for (; ; guess = Number(got[0])) {
      win.compareAndSwap(trial.one(guess + 1), trial.one(guess), got, target, trial.dispOf(target, counters + SWAPPED));
      win.flush(target);
      if (Number(got[0]) === guess) break;
    }
    drawn[SWAPPED].push(guess++);
    trial.rank.counts.windows += 2;
  }
  yield;
  win.unlockAll();
  const all = comm.allgatherValue(drawn);
  for (const counter of [TICKETS, SWAPPED]) {
    const due = range(draws * comm.size, () => Number(trial.parts[target][counters + counter]++));
    const numbers = all.flatMap((theirs) => theirs[counter]).sort((a, b) => a - b);
    assert.deepEqual(numbers, due, 'Wrong numbers from an atomic counter.');
  }
  trial.meet('atomics');
}

async function* window(rank, random) {
  const comm = await derive(rank, random);
  const trial = new Trial(rank, random, comm);
  for (let left = random.between(2, 6); left > 0; left--) {
    yield* random.pick([fences, postAndStart, lockAll, locks, atomics])(trial, random.fork());
    comm.barrier();
  }
  trial.win.free();
  comm.free();
}

export const WINDOWS = [window];
