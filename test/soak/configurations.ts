// The flags of `tsmpi run` for each job. The layouts take turns, and the seed picks the ranks and the settings.
import { availableParallelism } from 'node:os';

/** Two ranks spin, where more ranks than cores sleep. */
const PAIR = '-n 2';
const LAYOUTS = [
  '',
  PAIR,
  '--device gni --fabric ofi --nodes 3',
  '--processes',
  '--stack xt4 --nodes 2 --fabric tcp',
  '--stack t3d',
  '--device portals4',
  '--stack x1',
  '--stack xe6 --nodes 2 --fabric tcp',
  '--stack puma',
  `${PAIR} --processes`,
  '--stack xt3 --processes',
  '--device smp',
  '--device gni',
  '--device portals4 --fabric tcp --nodes 3',
  PAIR,
  '--device t3d --processes',
  '--device portals3 --fabric ofi --nodes 2',
  '',
  '--device x1 --processes',
  '--nodes 2 --fabric shm',
  `${PAIR} --nodes 2`,
  '--device portals3',
  '--device portals4 --fabric ofi --nodes 2',
  ...['smp', 'gni', 't3d', 'x1', 'portals3', 'portals4'].map((device) => `${PAIR} --device ${device}`),
  '--stack xe6 --nodes 3 --fabric ofi',
  '--stack puma --nodes 2 --fabric tcp',
];

const flowControl = { unexpectedLimit: [0, '4k', '200k'] };
const staging = { stagingSize: ['1k', '64k'], bufferMax: [0, '8k'], bufferTotal: ['20k'], ...flowControl };

/** Small rings and limits, and the other designs, by the plugin that has the setting. */
const SETTINGS = {
  core: { asyncProgress: ['on', 'off'], spinMicroseconds: [0, 20] },
  deadlock: { detect: ['on'] },
  shm: { inboxSize: ['32k', '32k', '512k'] },
  smp: { eagerLimit: [0, 64, 1000, '64k'], chunkSize: [1000, '4k'], singleCopySize: [1, '4k'], ...flowControl },
  gni: {
    veryShortLimit: [80, 256],
    eagerLimit: [0, '128k'],
    getLimit: [0, '32k'],
    rdmaThreshold: [0, '20k'],
    dmaBuffers: [1, 3],
    readAhead: [false],
    mailboxSlots: [1, 3, 16],
    registrations: [2, 5],
    errorPercent: [2, 20],
    ...flowControl,
  },
  portals3: {
    shortLimit: [0, 1000],
    veryShortBuffers: [0, 2],
    eagerLong: [true],
    matchOff: [true],
    unexpected: ['slots', 'heap'],
    unexpectedBufferSize: ['96k', '2m'],
    bypass: [false],
    rmaBufferSize: ['16k'],
    rmaMaxOutstandingRequests: [1, 3],
  },
  portals4: {
    eagerLimit: [0, 1000],
    longProtocol: ['rendezvous'],
    overflowBlocks: [2],
    overflowBlockSize: ['32k'],
    flowControl: ['recovery'],
    credits: [0, 12],
    bypass: [false],
  },
  t3d: { design: ['slots'], shortLimit: [0, 64], queueSlots: [1, 8], ...staging },
  x1: { packets: [1, 8], ...staging },
  collectives: {
    barrier: ['dissemination', 'unbalancedTree'],
    bcast: ['scatterAllgather', 'treeBucket'],
    allgather: ['ring', 'bruck'],
    alltoall: ['bruck', 'pairwise', 'edgeColouring'],
    alltoallv: ['windowed', 'balancedSpreadOut'],
  },
};

const DEVICES_OF_STACK = {
  default: ['smp', 'gni'],
  puma: ['portals3'],
  xt3: ['portals3'],
  xt4: ['smp', 'portals3'],
  xe6: ['smp', 'gni'],
  t3d: ['t3d'],
  x1: ['x1'],
};

export function flagsFor(index, random) {
  const layout = LAYOUTS[index % LAYOUTS.length];
  const flags = layout.split(' ').filter(Boolean);
  const flag = (name) => (flags.includes(name) ? flags[flags.indexOf(name) + 1] : undefined);
  if (flag('-n') === undefined) flags.unshift('-n', `${availableParallelism() + random.pick([1, 1, 2, 2, 3, 4, 6])}`);
  // libfabric's tcp provider is held to loopback on one machine, and leaves no files if it is killed.
  if (flag('--fabric') === 'ofi') flags.push('--set', 'ofi.provider=tcp');
  const devices = flag('--device') ? [flag('--device')] : DEVICES_OF_STACK[flag('--stack') ?? 'default'];
  const used = flag('--nodes') === undefined ? devices.slice(0, 1) : devices;
  const share = random.pick([0, 0.3, 0.6]);
  for (const plugin of ['core', 'deadlock', 'shm', ...used, ...(random.chance(0.25) ? ['collectives'] : [])]) {
    for (const [name, values] of Object.entries(SETTINGS[plugin])) {
      if (random.chance(share)) flags.push('--set', `${plugin}.${name}=${random.pick(values)}`);
    }
  }
  return flags;
}
