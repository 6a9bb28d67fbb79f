// Each of two ranks moves to a network namespace of its own before it joins the job.
import { execFileSync } from 'node:child_process';
import { mkdirSync, openSync } from 'node:fs';
import { init, native } from 'tsmpi';
import { ownSockets } from '../fabrics/sockets.js';
import { pattern, sameBytes } from '../support/suite.js';

const scene = process.argv.at(-1);
const machine = mkdirSync('claimed', { recursive: true }) === undefined ? 'm2' : 'm1';
if (native.bind('int setns(int, int)')(openSync(`/run/netns/${machine}`, 'r'), 0) !== 0)
  throw new Error('setns failed');

const { world } = await init();
const peer = 1 - world.rank;
const got = new Uint8Array(3_000_001);
world.sendrecv(pattern(got.length, world.rank), peer, 0, got, peer, 0);
sameBytes(got, pattern(got.length, peer));

if (scene === 'talk') console.log([...new Set(ownSockets('listening').map(({ host }) => host))].join());
else {
  world.barrier();
  if (world.rank === 0) {
    // Packets vanish, and neither kernel is told.
    for (const i of [1, 2]) {
      execFileSync('ip', `-n m${i} neighbour replace 10.9.0.${3 - i} lladdr 02:00:00:00:00:09 dev near`.split(' '));
    }
    if (scene === 'sending') world.send(new Uint8Array(100), peer, 1);
  }
  world.recv(got, peer, 2);
}
