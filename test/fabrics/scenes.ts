// Programs of two or more ranks, each a process, for the tests of both network fabrics. `data` names one.
import assert from 'node:assert/strict';
import { writeSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { waitAll } from 'tsmpi';
import { pattern, sameBytes } from '../support/suite.js';
import { cutConnections, ownSockets } from './sockets.js';

const scenes = {
  /** The connections that a rank has before any message, and the addresses that it listens on. */
  sockets(world) {
    const early = world.rank === 0 ? ownSockets('connected').length : 0;
    world.bcast(new Uint8Array(1), 0);
    return { early, hosts: [...new Set(ownSockets('listening').map(({ host }) => host))] };
  },

  /** The connections of this process after an allreduce. It counts both ends of those between its own ranks. */
  allreduce(world) {
    world.allreduce(Float64Array.of(1), new Float64Array(1));
    world.allreduce(Float64Array.of(1), new Float64Array(1));
    const { length } = ownSockets('connected');
    world.allreduce(Float64Array.of(1), new Float64Array(1));
    return length;
  },

  cut(world) {
    world.barrier();
    if (world.rank === 1) cutConnections();
    world.recv(new Uint8Array(1), 1 - world.rank);
  },

  absurdFrame(world) {
    if (world.rank === 0) world.send(new Uint8Array(1), 1);
    else {
      world.recv(new Uint8Array(1), 0);
      writeSync(ownSockets('connected')[0].descriptor, Int32Array.of(2 ** 30, 0));
    }
    world.recv(new Uint8Array(1), 1 - world.rank);
  },

  /** Rank 1 is stopped, which is as unresponsive as a rank can be, for longer than the timeout. */
  async fullWindow(world) {
    const [, pid] = world.allgatherValue(process.pid);
    const messages = Array.from({ length: 500 }, (_, i) => pattern(1000, i));
    if (world.rank === 1) {
      world.send(new Uint8Array(0), 0);
      const got = new Uint8Array(1000);
      for (const message of messages) {
        world.recv(got, 0);
        sameBytes(got, message);
      }
      return;
    }
    world.recv(new Uint8Array(0), 1);
    process.kill(pid, 'SIGSTOP');
    try {
      const sends = messages.map((message) => world.isend(message, 1));
      await delay(7000);
      assert.ok(ownSockets('connected')[0].unsent > 0, 'the window is full');
      process.kill(pid, 'SIGCONT');
      waitAll(sends);
    } finally {
      process.kill(pid, 'SIGCONT');
    }
  },

  /** Rank 0 finalizes with its sends still on their way, and rank 1 lingers for longer than a death takes to tell. */
  async parting(world, mpi) {
    const expected = pattern(1000);
    const got = new Uint8Array(1000);
    for (let i = 0; i < 2000; i++) {
      if (world.rank === 0) world.send(expected, 1);
      else world.recv(got, 0);
    }
    mpi.finalize();
    if (world.rank === 0) return;
    sameBytes(got, expected);
    await delay(2000);
    return ownSockets('connected').length + ownSockets('listening').length;
  },
};

export default (mpi, name) => scenes[name](mpi.world, mpi);
