// Counts the primes below a million. The tasks differ in cost, so each rank draws its next from a shared counter.
// Rank 0 holds the counter and works like the others: it never has to answer them.
import { init, Op, Win } from 'tsmpi';

const LIMIT = 1_000_000;
const PRIMES_BELOW_LIMIT = 78_498;
const TASKS = 100;

function isPrime(n: number): boolean {
  for (let divisor = 2; divisor * divisor <= n; divisor++) if (n % divisor === 0) return false;
  return n > 1;
}

function primesIn(task: number): number {
  const width = LIMIT / TASKS;
  let count = 0;
  for (let n = task * width; n < (task + 1) * width; n++) if (isPrime(n)) count++;
  return count;
}

const { world } = await init();
const counter = Win.allocate(world, Int32Array, world.rank === 0 ? 1 : 0);

function nextTask(): number {
  const task = new Int32Array(1);
  counter.fetchAndOp(Int32Array.of(1), task, 0, 0, Op.SUM);
  counter.flush(0);
  return task[0];
}

let [primes, done] = [0, 0];
counter.lockAll();
for (let task = nextTask(); task < TASKS; task = nextTask()) {
  primes += primesIn(task);
  done++;
}
counter.unlockAll();
counter.free();

const total = world.reduceValue(primes);
const shares = world.gatherValue(done);
if (shares !== undefined) {
  console.log(`Tasks by rank: ${shares.join(' ')}`);
  console.log(`${total} primes below ${LIMIT}: ${total === PRIMES_BELOW_LIMIT ? 'verified' : 'FAILED'}`);
  if (total !== PRIMES_BELOW_LIMIT) process.exitCode = 1;
}
