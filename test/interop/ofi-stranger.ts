// Rank 0 opens a second endpoint, and sends to each of its own ports what looks like rank 1's next frames.
import assert from 'node:assert/strict';
import { randomFillSync } from 'node:crypto';
import { setImmediate as turn } from 'node:timers/promises';
import { Library } from '../../plugins/fabrics/ofi/library.js';
import { Port } from '../../plugins/fabrics/ofi/port.js';
import { chooseProvider } from '../../plugins/fabrics/ofi/provider.js';
import { ownSockets } from '../fabrics/sockets.js';

async function intrude() {
  // The fabric opens the listener of its lifelines first, and then the endpoint.
  const target = ownSockets('listening').sort((a, b) => a.descriptor - b.descriptor)[1];
  const library = new Library('libfabric.so.1');
  const port = new Port(library, chooseProvider(library, { provider: 'tcp', domain: '' }, '127.0.0.1'), 1);
  const name = Buffer.from(port.name(), 'base64');
  name.writeUInt16BE(target.port, 2);
  const address = port.resolve(name.toString('base64'));
  // More messages than the endpoint has buffers, with every sequence number that rank 1 is about to use.
  for (let sequence = 0; sequence < 200; sequence++) {
    randomFillSync(port.memory.u8, 0, 4096);
    port.memory.i32.set([1, sequence], 2);
    let state = 'unsent';
    const completions = { completed: () => (state = 'done'), failed: (_, why) => assert.fail(why) };
    while (state !== 'done') {
      if (state === 'unsent' && port.send(0, [1, 16, 40, 4096][sequence % 4], address) === 0) state = 'sent';
      port.collect(completions);
      await turn();
    }
  }
  return port;
}

export default async ({ world }) => {
  world.barrier();
  const port = world.rank === 0 ? await intrude() : undefined;
  for (let i = 0; i < 100; i++) world.barrier();
  port?.close();
  return world.allgatherValue(world.rank);
};
