import { execFileSync } from 'node:child_process';
import { betweenNodes, on, testBypass, testManyTags, testVariant } from './portals-support.js';

describe('the portals3 protocols', () => {
  const run = (name, settings) => testVariant('./portals3.ranks.ts', name, on('portals3', settings));
  const small = { shortLimit: 1000, unexpectedBufferSize: 12_000 };
  run('very short, short, synchronous, ready and pulled messages change at the default thresholds');
  run('a long ready send with no receive is reported');
  run('with matching off, even a posted receive is served from the unexpected buffers', { matchOff: true });
  run('a full buffer rotates, and a sender without credit has its messages pulled', small);
  run('without credits, exhausted buffers and events name their settings', {
    ...small,
    sendCredits: 0,
    unexpectedEvents: 40,
  });
  run('a slot takes one message of up to 8 KiB, however short', { unexpected: 'slots', slots: 5, sendCredits: 0 });
  run('the heap takes messages by size, and never rotates', {
    unexpected: 'heap',
    unexpectedBufferSize: 12_000,
    sendCredits: 0,
  });
  run('long messages can be eager, and the very short path off', {
    eagerLong: true,
    shortLimit: 5000,
    veryShortOff: true,
  });
});

describe('the portals4 protocols', () => {
  const run = (name, settings, ranks = 2) =>
    testVariant('./portals4.ranks.ts', name, { ranks, ...on('portals4', settings) });
  const small = { eagerLimit: 1000, overflowBlocks: 2, overflowBlockSize: 4000 };
  run('short, synchronous and eager long messages change at the default threshold');
  run('a rendezvous sends the start ahead, and a sender without credit nothing', {
    longProtocol: 'rendezvous',
    eagerLimit: '2k',
    credits: 16,
  });
  run('a full portal is disabled, and its senders start over in order', { ...small, flowControl: 'recovery' });
  run('recovery keeps the order of several senders', { ...small, flowControl: 'recovery' }, 4);
  run('without flow control, an exhausted list names its setting', {
    ...small,
    flowControl: 'off',
    unexpectedHeaders: 20,
  });
});

// The devices share this code, so each takes one test here and the other in test/matrix.
testBypass('portals3');
testManyTags('portals4');

describe.each(['portals3', 'portals4'])('%s', (device) => {
  const between = { ...betweenNodes(device), data: { device } };
  testVariant('./portals-matching.ranks.ts', 'smp serves a node and the device the rest', between);
  testVariant('./portals-api.ranks.ts', `the Portals ${device.at(-1)} interface`, on(device, {}, true));
});

test("Cray's variables set portals3", () => {
  const variables = {
    MPICH_MAX_SHORT_MSG_SIZE: ['shortLimit', '5000'],
    MPICH_MAX_VSHORT_MSG_SIZE: ['veryShortLimit', '100'],
    MPICH_VSHORT_BUFFERS: ['veryShortBuffers', '3'],
    MPICH_VSHORT_OFF: ['veryShortOff', 'true'],
    MPICH_PTL_EAGER_LONG: ['eagerLong', 'true'],
    MPICH_PTL_MATCH_OFF: ['matchOff', 'true'],
    MPICH_UNEX_BUFFER_SIZE: ['unexpectedBufferSize', '100m'],
    MPICH_PTL_UNEX_EVENTS: ['unexpectedEvents', '70000'],
    MPICH_PTL_SEND_CREDITS: ['sendCredits', '0'],
  };
  const env = { ...process.env };
  for (const [name, [, value]] of Object.entries(variables)) env[name] = value;
  const program = "import { init } from 'tsmpi'; console.log(JSON.stringify((await init()).settings));";
  const settings = JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '-e', program], {
      env,
      stdio: 'pipe',
      timeout: 60_000,
    }).toString(),
  );
  for (const [key, value] of Object.values(variables)) expect(String(settings[`portals3.${key}`])).toBe(value);
});
