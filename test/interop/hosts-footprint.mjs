// Prints the largest memory and number of TCP connections of any rank, for the table in docs/clusters.md.
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { init, Op } from 'tsmpi';

const { world } = await init();
const { rank, size } = world;

function linkOf(descriptor) {
  try {
    return readlinkSync(`/proc/self/fd/${descriptor}`);
  } catch {
    return 'the listing itself, which is closed by now';
  }
}

function connections() {
  const own = new Set(readdirSync('/proc/self/fd').map(linkOf));
  const rows = readFileSync('/proc/self/net/tcp', 'latin1').split('\n');
  const sockets = rows.map((row) => row.trim().split(/\s+/));
  return sockets.filter((fields) => fields[3] === '01' && own.has(`socket:[${fields[9]}]`)).length;
}

function report(when) {
  const kibibytes = Number(/^RssAnon:\s*(\d+)/m.exec(readFileSync('/proc/self/status', 'latin1'))[1]);
  const most = new Float64Array(2);
  world.allreduce(Float64Array.of(kibibytes / 1024, connections()), most, Op.MAX);
  if (rank === 0) console.log(`${size} ranks, after ${when}: ${most[0].toFixed(1)} MiB, ${most[1]} connections`);
}

world.allreduce(new Float64Array(1), new Float64Array(1));
report('an allreduce');
const [out, into] = [new Uint8Array(16384), new Uint8Array(16384)];
for (let step = 1; step < size; step++)
  world.sendrecv(out, (rank + step) % size, 0, into, (rank + size - step) % size, 0);
report('16 KiB to every rank');
