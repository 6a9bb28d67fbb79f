// The rules of "Self-Consistent MPI-IO Performance Requirements and Expectations". Each names two ways to do the same
// work, of which the first should be no slower: if it were, a program would gain by avoiding the call meant for it.
import type { MpiFile } from '../../adio/index.js';
import type { Communicator, Info } from '../../core/index.js';
import { Datatype } from './library.js';
import type { RuleResult } from './protocol.js';

/** One way of doing a rule's work. Before each run the file has its default view, mode and pointers. */
interface FileWay {
  readonly name: string;
  readonly hints?: Info;
  prepare?(file: MpiFile): void;
  run(file: MpiFile): void;
}

export interface Rule extends Pick<RuleResult, 'rule' | 'kind'> {
  readonly ways: readonly [FileWay, FileWay];
}

type Operation = 'read' | 'write';

/** Every rule stays within this many bytes of the file for each rank. */
export const BYTES_PER_RANK = 4 * 2 ** 20;
const CALLS = 64;
const CALL_BYTES = BYTES_PER_RANK / CALLS;
const { BYTE, FLOAT64 } = Datatype;

/** The requirements. Each rank moves a part of the file of its own, 64 KiB in a call. */
function requirements({ rank, size }: Communicator): Rule[] {
  const data = new Float64Array(CALL_BYTES / 8).fill(1);
  const own = rank * BYTES_PER_RANK;
  const calls = (
    name: string,
    call: (file: MpiFile, offset: number) => unknown,
    prepare?: FileWay['prepare'],
  ): FileWay => ({
    name,
    prepare: prepare ?? ((file) => file.seek(own)),
    run(file) {
      for (let i = 0; i < CALLS; i++) call(file, own + i * CALL_BYTES);
    },
  });
  const plain = (
    name: Operation | `${Operation}All` | 'writeShared' | 'writeOrdered',
    prepare?: FileWay['prepare'],
  ): FileWay => calls(name, (file) => file[name](data), prepare);
  // Ordered calls deal the file out to the ranks in turn, so the individual pointers are given the same pattern.
  const inTurn = (file: MpiFile): void =>
    file.setView(
      rank * CALL_BYTES,
      BYTE,
      Datatype.resized(Datatype.contiguous(CALL_BYTES, BYTE), 0, size * CALL_BYTES),
    );
  const represented = (operation: Operation, datarep: string): FileWay => ({
    ...plain(operation, (file) => file.setView(own, FLOAT64, FLOAT64, datarep)),
    name: `${operation}, ${datarep}`,
  });
  const empty = (file: MpiFile): void => (file.setSize(0), file.seek(own));
  const rule = (number: string, ...ways: [FileWay, FileWay]): Rule => ({ rule: number, kind: 'requirement', ways });
  const both = (make: (operation: Operation) => Rule): Rule[] => [make('read'), make('write')];

  return [
    ...both((op) =>
      rule(
        '1',
        calls(`${op}At`, (file, offset) => file[`${op}At`](offset, data)),
        calls(`seek + ${op}`, (file, offset) => (file.seek(offset), file[op](data))),
      ),
    ),
    ...both((op) =>
      rule(
        '2, 3',
        plain(`${op}All`),
        calls(`${op}AllBegin + End`, (file) => (file[`${op}AllBegin`](data), file[`${op}AllEnd`]())),
      ),
    ),
    ...both((op) =>
      rule(
        '4',
        plain(op),
        calls(`i${op} + wait`, (file) => file[`i${op}`](data).wait()),
      ),
    ),
    rule('5', plain('write'), {
      ...plain('write', (file) => (file.setAtomicity(true), file.seek(own))),
      name: 'write, atomic',
    }),
    rule(
      '6',
      { name: 'preallocate', prepare: empty, run: (file) => file.preallocate(size * BYTES_PER_RANK) },
      plain('write', empty),
    ),
    rule('7', plain('write'), plain('writeShared')),
    rule('8', plain('writeAll', inTurn), plain('writeOrdered')),
    ...both((op) => rule('9', represented(op, 'native'), represented(op, 'external32'))),
  ];
}

/** The expectations. The ranks' runs take turns in the file: side by side, far apart, or one long run each. */
function expectations({ rank, size }: Communicator): Rule[] {
  const patterns = {
    dense: { runs: 1024, length: 64, pitch: 64 },
    sparse: { runs: CALLS, length: 64, pitch: CALL_BYTES },
    contiguous: { runs: 1, length: BYTES_PER_RANK, pitch: BYTES_PER_RANK },
  };
  const throughView = (call: Operation | `${Operation}All`, pattern: keyof typeof patterns): FileWay => {
    const { runs, length, pitch } = patterns[pattern];
    const data = new Uint8Array(runs * length).fill(1);
    const filetype = Datatype.vector(runs, length, size * pitch, BYTE);
    return {
      name: `${call}, ${pattern} view`,
      prepare: (file) => file.setView(rank * pitch, BYTE, filetype),
      run: (file) => file[call](data),
    };
  };
  const runByRun = (operation: Operation, pattern: keyof typeof patterns): FileWay => {
    const { runs, length, pitch } = patterns[pattern];
    const data = new Uint8Array(length).fill(1);
    return {
      name: `${runs} × ${operation}At`,
      run(file) {
        for (let i = 0; i < runs; i++) file[`${operation}At`]((i * size + rank) * pitch, data);
      },
    };
  };
  const hinted = (operation: Operation): FileWay => ({
    ...throughView(`${operation}All`, 'sparse'),
    name: `${operation}All, with ${operation}_density`,
    hints: { [`${operation}_density`]: patterns.sparse.length / patterns.sparse.pitch },
  });
  const rule = (number: string, ...ways: [FileWay, FileWay]): Rule => ({ rule: number, kind: 'expectation', ways });
  const operations = ['read', 'write'] as const;
  return [
    ...operations.flatMap((op) =>
      (['dense', 'sparse'] as const).map((p) => rule('10', throughView(op, p), runByRun(op, p))),
    ),
    ...operations.flatMap((op) =>
      (['dense', 'contiguous'] as const).map((p) => rule('11', throughView(`${op}All`, p), throughView(op, p))),
    ),
    ...operations.map((op) => rule('hints', hinted(op), throughView(`${op}All`, 'sparse'))),
  ];
}

export const rulesFor = (comm: Communicator): Rule[] => [...requirements(comm), ...expectations(comm)];
