// Plugins that are each wrong in one way.
import { defineAlgorithm, definePlugin, gni, shm } from 'tsmpi';

/** A built-in plugin under another name, with what its `open` gives changed. */
const spoiled = (plugin, name, open) => ({
  ...plugin,
  name,
  create(settings, container) {
    const part = plugin.create(settings, container);
    return { priority: () => 1, open: (...args) => open(part, ...args) };
  },
});

/** Keeps messages of 4 bytes until the next poll, so that others overtake them. */
const reordering = spoiled(gni(), 'reordering', async (device, context) => {
  const endpoint = await device.open(context);
  const held = [];
  return {
    send(send) {
      if (send.data.bytes !== 4) return endpoint.send(send);
      held.push(send);
    },
    poll() {
      const sends = held.splice(0);
      for (const send of sends) endpoint.send(send);
      return endpoint.poll() || sends.length > 0;
    },
    close: () => endpoint.close?.(),
  };
});

/** Flips a bit near the end of each long frame. */
const corrupting = spoiled(shm(), 'corrupting', (fabric, job, name, receiver) =>
  fabric.open(job, name, {
    receive(peer, memory, at, bytes) {
      if (bytes > 2000) memory.u8[at + bytes - 9] ^= 1;
      receiver.receive(peer, memory, at, bytes);
    },
  }),
);

/** Leaves out the last byte of a write of more than a MiB. */
const tailless = definePlugin({
  kind: 'driver',
  name: 'tailless',
  description: 'Drops tails',
  create: () => ({
    fileSystemTypes: [],
    adapt: ({ write }) => ({
      write: (from, offset) => write(from.length > 2 ** 20 ? from.subarray(0, -1) : from, offset),
    }),
  }),
});

/** Forgets the last rank's contribution, on 5 ranks only. */
export const forgetful = defineAlgorithm({
  operation: 'allreduce',
  name: 'forgetful',
  description: 'Wrong on 5 ranks',
  *run(team, { send, recv, reduction }) {
    const parts = Array.from({ length: team.size }, () => team.scratch(send.bytes));
    parts[team.rank].copyFrom(send);
    for (let peer = 0; peer < team.size; peer++) {
      if (peer === team.rank) continue;
      team.send(parts[team.rank], peer);
      team.recv(parts[peer], peer);
    }
    yield;
    if (team.size === 5) parts.pop();
    recv.copyFrom(parts.pop());
    for (const part of parts.reverse()) reduction.apply(part, recv);
  },
});

/** Right on one rank, and on no more. */
export const selfish = defineAlgorithm({
  operation: 'allreduce',
  name: 'selfish',
  description: 'Combines nothing',
  attach: () => (call) => call.recv.copyFrom(call.send),
});

export default [reordering, corrupting, tailless, selfish];
