import { gni, Memory, Region } from 'tsmpi';
import { describeConformance } from '../conformance/describe.js';
import { newGate } from '../support/protocol.js';
import { describeRanks } from '../support/ranks.js';

const onRanks = (title, file, options) =>
  describeRanks(title, new URL(file, import.meta.url), { ranks: 2, data: { gate: newGate() }, ...options });

await describeConformance('gni with tiny buffers and transient errors', {
  device: 'gni',
  settings: {
    'shm.inboxSize': '32k',
    'gni.veryShortLimit': 80,
    'gni.eagerLimit': '128k',
    'gni.getLimit': '150k',
    'gni.rdmaThreshold': '20k',
    'gni.dmaBuffers': 3,
    'gni.readAhead': false,
    'gni.mailboxSlots': 3,
    'gni.registrations': 2,
    'gni.unexpectedLimit': '200k',
    'gni.errorPercent': 20,
  },
});
await describeConformance('gni beside smp', { ranks: 4, nodes: 2, settings: { 'gni.errorPercent': 2 } });
await onRanks('the gni protocols', './gni.ranks.ts', {
  device: 'gni',
  settings: {
    'gni.lazyDeregistration': false,
    'gni.dmaBuffers': 4,
    'gni.mailboxSlots': 16,
    'gni.unexpectedLimit': '256k',
  },
});
await onRanks('the gni settings', './gni-settings.ranks.ts', {
  device: 'gni',
  settings: {
    'gni.veryShortLimit': 80,
    'gni.readAhead': false,
    'gni.registrations': 2,
    'gni.flowControl': false,
    'gni.unexpectedLimit': '4k',
  },
});
await onRanks('gni between nodes', './gni-faults.ranks.ts', {
  ranks: 4,
  nodes: 2,
  settings: { 'gni.errorPercent': 30 },
});
for (const setting of ['gni.dmaBuffers', 'gni.registrations']) {
  const options = { ranks: 3, device: 'gni', settings: { [setting]: 4 }, data: { gate: newGate(), traded: newGate() } };
  await onRanks(`with few ${setting}`, './absent-peers.ranks.ts', options);
}

/** Opens rank 0 of a job too large to start, on links that lead nowhere. */
async function openAlone(size, overrides = {}) {
  const plugin = gni();
  const defaults = Object.entries(plugin.settings).map(([key, setting]) => [key, setting.default]);
  const events = [];
  const link = { maxFrame: 8192, memory: Memory.allocate(8192), reserve: () => 0, commit: () => undefined };
  const endpoint = await plugin.create({ ...Object.fromEntries(defaults), ...overrides }).open({
    job: { rank: 0, size, memory: { doorbellOf: () => ({ ring: () => undefined }) } },
    peers: [1, 2, 3],
    events: { observed: true, next: (event) => events.push(event) },
    connect: async () => ({ link: () => link }),
  });
  const send = (peer, bytes) => endpoint.trySend(peer, 0, 0, Region.allocate(bytes));
  return { send, mailboxes: () => events.filter(({ step }) => step === 'mailbox').map(({ peer }) => peer) };
}

test.each([
  [1024, 984],
  [1025, 472],
  [16384, 472],
  [16385, 216],
])('a mailbox in a job of %d ranks takes %d bytes', async (ranks, bytes) => {
  const { send } = await openAlone(ranks);
  expect([send(1, bytes), send(2, bytes + 1)]).toEqual([true, false]);
});

test('mailboxes are made on first use, unless that is turned off', async () => {
  const { send, mailboxes } = await openAlone(4);
  expect(mailboxes()).toEqual([]);
  for (const peer of [2, 2, 1]) send(peer, 8);
  expect(mailboxes()).toEqual([2, 1]);
  expect((await openAlone(4, { dynamicConnections: false })).mailboxes()).toEqual([1, 2, 3]);
});
