import { availableParallelism } from 'node:os';
import { collectiveAlgorithms, selectionTable } from 'tsmpi';
import { folderWith, run } from '../launcher/support.js';
import { expectChoices, tableFile, testSystemChoices, testSystemExplains, tsmpi } from './selection-support.js';

describe('the default table', () => {
  test('goes by bytes, ranks and placement', () =>
    expectChoices('-n 4 --nodes 2', {
      'allreduce 1024 0,1': 'shortBuffers',
      'allreduce 1025 0,1': 'slices',
      'iallreduce 8 0,1': 'recursiveDoubling',
      'allreduce 2048 0,2': 'recursiveDoubling',
      'allreduce 2049 0,2': 'rabenseifner',
      'allreduce 262144': 'twoLevel',
      'allreduce 262145': 'rabenseifner',
      'allgather 131071': 'recursiveDoubling',
      'allgather 131072': 'ring',
      'allgatherv 8 0,1,2': 'bruck',
    }));

  test('serves a stack that has few of the algorithms', () => {
    const few = `t.collectiveAlgorithms().filter(({ name }) => /\\.(ring|dissemination)$/.test(name))`;
    const options = `{ stack: [t.threadLauncher(), t.shm(), t.smp(), ...${few}, t.selectionTable()] }`;
    const lacking = expect.stringMatching(/No bcast algorithm of the stack/);
    return expectChoices('-n 2', { allreduce: 'ring', barrier: 'dissemination', bcast: lacking }, { options });
  });

  // Built-in rows are optional, so nothing else would notice a name that is wrong.
  test.each(['default', 'puma', 'xt3', 'xt4', 'xe6', 't3d', 'x1'])('%s names only algorithms that exist', (system) => {
    const plugin = selectionTable({ system });
    const known = collectiveAlgorithms().map(({ name }) => name);
    const settings = Object.entries(plugin.settings);
    for (const valueOf of [(s) => s.default, (s) => s.parse('1')]) {
      const values = Object.fromEntries(settings.map(([key, setting]) => [key, valueOf(setting)]));
      const rows = plugin.create(values, { resolve: () => ({ optOff: [] }) });
      expect(known).toEqual(expect.arrayContaining(rows.map((row) => `${row.operation}.${row.algorithm}`)));
    }
  });
});

describe("a program's own choices", () => {
  test('its table comes first, and a row whose algorithm cannot serve is passed over', () => {
    const rules = [
      { operation: 'allreduce', algorithm: 'ring', minBytes: 16, maxBytesOverRanks: 10 },
      { operation: 'allreduce', algorithm: 'reduceBcast', powerOfTwo: false },
      { operation: 'allreduce', algorithm: 'absent', optional: true },
      { operation: 'barrier', algorithm: 'counter', oversubscribed: true },
      { operation: 'barrier', algorithm: 'slots', oversubscribed: false },
    ];
    const wanted = {
      'allreduce 15': 'reduceBcast',
      'allreduce 30': 'ring',
      'allreduce 31': 'reduceBcast',
      'allreduce 30 ordered': 'reduceBcast',
      'allreduce 30 0,1': 'shortBuffers',
      barrier: availableParallelism() < 3 ? 'counter' : 'slots',
    };
    return expectChoices('-n 3', wanted, { options: `{ plugins: [t.defineTable('mine', ${JSON.stringify(rules)})] }` });
  });

  test('an added algorithm is preferred, and a forced one that cannot serve is an error', () => {
    const mine = `t.defineAlgorithm({ operation: 'bcast', name: 'mine', description: '', restrictions: { powerOfTwo: true },
      *run(team, { data }) { if (team.rank === 0) team.send(data, 1); else team.recv(data, 0); } })`;
    const wanted = {
      'bcast 8 0,1': 'mine',
      bcast: 'shortBuffers',
      reduce: 'ring',
      'reduce 8 ordered': expect.stringMatching(/forced reduce algorithm ring needs a commutative operator/),
      ialltoall: expect.stringMatching(/forced alltoall algorithm inPlace needs a blocking call/),
    };
    const flags = '-n 3 --set collectives.reduce=ring --set collectives.alltoall=inPlace';
    return expectChoices(flags, wanted, { options: `{ plugins: [${mine}] }` });
  });

  test('ranks that count their cores differently still agree', () => {
    const rules = JSON.stringify([{ operation: 'barrier', algorithm: 'counter', oversubscribed: true }]);
    const options = `((await import('node:os')).default.availableParallelism = () =>
      (threadId % 2 ? 64 : 1), { plugins: [t.defineTable('mine', ${rules})] })`;
    return expectChoices('-n 2', { barrier: 'counter' }, { options });
  });
});

describe("Cray's variables", () => {
  test('the cut-offs and switches steer the default table', () =>
    expectChoices(
      '-n 4 --nodes 2',
      {
        'alltoall 100': 'bruck',
        'alltoall 101': 'spreadOut',
        'alltoall 100 0,1': 'bruck',
        'reduce 10 0,2': 'binomial',
        'reduce 11 0,2': 'rabenseifner',
        'allreduce 50': 'twoLevel',
        'allreduce 51': 'recursiveDoubling',
        'allgather 20': 'gatherBcast',
        'allgather 21': 'twoLevel',
        'allgatherv 30': 'gatherBcast',
        'allgatherv 31': 'recursiveDoubling',
        'alltoallv 8 0,1,2': 'spreadOut',
        alltoallv: 'windowed',
        bcast: 'binomial',
        scatterv: 'synchronous',
      },
      {
        env: {
          MPICH_ALLTOALL_SHORT_MSG: '100',
          MPICH_REDUCE_SHORT_MSG: '10',
          MPICH_ALLREDUCE_LARGE_MSG: '50',
          MPICH_ALLGATHER_VSHORT_MSG: '20',
          MPICH_ALLGATHERV_VSHORT_MSG: '30',
          MPICH_ALLTOALLVW_FCSIZE: '3',
          MPICH_BCAST_ONLY_TREE: '1',
          MPICH_SCATTERV_SYNCHRONOUS: '1',
        },
      },
    ));

  test('NO_SMP, SENDRECV and the list forms of COLL_SYNC and COLL_OPT_OFF', () =>
    expectChoices(
      '-n 3 --nodes 2',
      {
        allreduce: 'recursiveDoubling',
        'allreduce 8 0,1': 'recursiveDoubling',
        reduce: 'binomial',
        alltoallv: 'twoLevel pairwise',
        ibcast: 'twoLevel twoLevel',
        allgather: 'bruck',
      },
      {
        env: {
          MPICH_ALLREDUCE_NO_SMP: '1',
          MPICH_REDUCE_NO_SMP: '1',
          MPICH_ALLTOALLVW_SENDRECV: '1',
          MPICH_COLL_SYNC: 'MPI_Alltoallw, mpi_bcast',
          MPICH_COLL_OPT_OFF: 'mpi_allgather',
        },
      },
    ));

  test('a 1 for COLL_OPT_OFF or COLL_SYNC means every operation', () =>
    expectChoices(
      '-n 2',
      { barrier: 'dissemination', gather: 'dissemination binomial' },
      { env: { MPICH_COLL_OPT_OFF: '1', MPICH_COLL_SYNC: '1' } },
    ));

  test('a name that is no operation is refused', async () => {
    const { stderr } = await tsmpi('info', undefined, { MPICH_COLL_SYNC: 'MPI_Bcast,MPI_Send' }).ended;
    expect(stderr).toMatch(/MPICH_COLL_SYNC sets collectives.sync to "MPI_Bcast,MPI_Send"/);
  });
});

describe("the systems' tables", () => {
  testSystemChoices([['xt3', { MPICH_COLL_OPT_ON: '1' }, { barrier: 'twoLevel', 'allreduce 300000': 'twoLevel' }]]);
  testSystemExplains([['xt4', 'bcast -n 12 --bytes 64k', { MPICH_BCAST_ONLY_TREE: '0' }, 'scatterAllgather']]);
});

describe('a table file', () => {
  const RING = { operation: 'allreduce', algorithm: 'ring' };
  const explainWith = (text, call = 'allreduce') =>
    tsmpi(`info --set collectives.tableFile=t.json --explain ${call}`, folderWith({ 't.json': text })).ended;

  test('outranks the stack, however an editor saved it', () => {
    const text = Buffer.from(`\ufeff${tableFile([RING]).replaceAll('\n', '\r\n')}`, 'utf16le');
    const env = { TSMPI_COLLECTIVES_TABLE_FILE: 't.json' };
    return expectChoices('-n 2', { allreduce: 'ring', bcast: 'shortBuffers' }, { env, files: { 't.json': text } });
  });

  test('must have the same content for all ranks', async () => {
    // Stands for two hosts that have different files at one path.
    const main = `import fs from 'node:fs'; import { threadId } from 'node:worker_threads'; import { init } from 'tsmpi';
      const read = fs.readFileSync;
      fs.readFileSync = (path, ...rest) => read(path === 't.json' && threadId % 2 ? 'other.json' : path, ...rest);
      await init({ settings: { 'collectives.tableFile': 't.json' } });`;
    const files = { 'main.ts': main, 't.json': tableFile([RING]), 'other.json': tableFile([{ ...RING, maxBytes: 9 }]) };
    const { code, stderr } = await run('-n 2 main.ts', files);
    expect(stderr).toMatch(/only rank 0 has the table file t.json with content/);
    expect(code).not.toBe(0);
  });

  test.each([
    [tableFile([RING, { ...RING, algorithm: 'rign' }]), /row 2 of the table file t.json, "rign".*Did you mean "ring"/],
    [tableFile([{ ...RING, maxByte: 1 }]), /row 1 of the table file t.json, "maxByte".*Did you mean "maxBytes"/],
    [tableFile([{ ...RING, maxBytes: '8k' }]), /row 1 of the table file t.json, maxBytes is "8k"/],
    [tableFile([{ ...RING, minRanks: 3, maxRanks: 2 }]), /row 1 .* minRanks is above maxRanks/],
    ['{ "version": 2, "rules": [] }', /t.json has version 2, and this tsmpi reads 1/],
    ['{\n"version": 1,\n"rules": [],\n}', /t.json cannot be parsed: .* line 4/],
  ])('is refused if it is wrong (%#)', async (text, message) => {
    const { code, stderr } = await explainWith(text);
    expect(stderr).toMatch(message);
    expect(code).toBe(1);
  });

  test('info says why each row was passed over', async () => {
    const rules = [
      { ...RING, maxBytes: 8 },
      { ...RING, placement: 'rank-per-node' },
      { ...RING, oversubscribed: true },
      { operation: 'bcast', algorithm: 'binomial' },
      RING,
      { ...RING, algorithm: 'slices' },
      { ...RING, algorithm: 'twoLevel' },
      RING,
    ];
    const { stdout } = await explainWith(
      tableFile(rules),
      'allreduce -n 6 --nodes 2 --cores 3 --bytes 1k --noncommutative',
    );
    expect(stdout.split('\n')).toEqual([
      'allreduce (1024 bytes, 6 ranks, multi-rank-nodes, a core for each rank, blocking, not commutative) gets twoLevel.',
      '  ring      is for at most 8 bytes (row 1 of the table file t.json)',
      '  ring      is for the placement rank-per-node (row 2 of the table file t.json)',
      '  ring      is for jobs with more ranks than cores (row 3 of the table file t.json)',
      '  ring      needs a commutative operator (row 5 of the table file t.json)',
      '  slices    needs all ranks on one node (row 6 of the table file t.json)',
      '  twoLevel  chosen by row 7 of the table file t.json',
      '',
    ]);
  });
});
