import { MUTEX, rangeClaim, RANGES } from '../../core/locks/protocols.js';
import { explore } from './explorer.js';

const times = (ranks, ...claims) => new Array(ranks).fill(claims);
const FLAG = { row: [1], start: 0, end: 1 };
const range = (start, end, shared = false) => ({ row: rangeClaim(start, end, !shared), start, end, shared });

describe.each([false, true])('our protocols, with synchronous wake-ups: %s', (synchronous) => {
  test.each([
    ['the mutex', MUTEX, times(3, FLAG), 1],
    ['one range', RANGES, times(3, range(0, 1)), 1],
    ['a chain of ranges', RANGES, [[range(0, 2)], [range(1, 4)], [range(3, 5)]], 2],
    ['a writer among readers', RANGES, [[range(0, 2)], ...times(2, range(0, 2, true))], 2],
    [
      'claims that change',
      RANGES,
      [[range(0, 1), range(1, 2)], [range(0, 2), range(0, 2, true)], [range(1, 2, true)]],
      2,
    ],
  ])('%s has no fault', (_, protocol, claims, mostHolders) => {
    expect(explore(protocol, claims, { synchronous })).toEqual({ faults: [], mostHolders });
  });
});

describe('the mutex of "Implementing MPI-IO Atomic Mode and Shared File Pointers Using MPI One-Sided Communication"', () => {
  test('deadlocks as in its Figure 4, which never lowers the flag', () => {
    const release = (board) => MUTEX.release({ ...board, exchange: () => board.exchange([1]) }, FLAG.row);
    expect(explore({ ...MUTEX, release }, times(2, FLAG)).faults).toEqual(['stale wake-up', 'deadlock']);
  });

  test('starves a rank unless the search for a waiter goes round', () => {
    const release = (board) => {
      const next = board.exchange([0]).indexOf(1);
      if (next >= 0) board.wake(next);
    };
    expect(explore({ ...MUTEX, release }, times(3, FLAG)).faults).toEqual(['starvation']);
  });
});

describe('the lock of "Implementing Byte-Range Locks Using MPI One-Sided Communication"', () => {
  // A row is start, end and a flag. All ranks want the same range, so any two claims conflict.
  const claims = times(2, range(0, 1));
  const [WANTED, FLAGGED] = [
    [0, 1, 0],
    [0, 1, 1],
  ];
  const seesFlag = (table) => table.some((value, i) => i % 3 === 2 && value === 1);
  const attempt = (row) => (board) => (seesFlag(board.exchange(row)) ? 'backOff' : undefined);
  const printed = {
    width: 3,
    acquire: attempt(FLAGGED),
    backOff(board) {
      board.exchange(WANTED);
      board.sleep();
      return 'retry';
    },
    // Figure 3 raises the flag before its loop and lowers it inside, so a second attempt writes 0.
    retry: attempt(WANTED),
    release(board) {
      const table = board.exchange([0, 0, 0]);
      for (let rank = 0; rank < board.size; rank++) if (table[3 * rank + 1] > 0) board.wake(rank);
    },
  };
  const described = { ...printed, retry: attempt(FLAGGED) };

  test('lets two ranks in, as printed', () => {
    expect(explore(printed, claims).faults).toContain('overlap');
  });

  test('leaks wake-ups, deadlocks and starves, even with the flag raised on every attempt', () => {
    expect(explore(described, claims).faults).toEqual(['stale wake-up', 'deadlock', 'starvation']);
  });

  test('still leaks and starves if the deadlock is mended by sleeping only behind a raised flag', () => {
    const backOff = (board) => {
      if (seesFlag(board.exchange(WANTED))) board.sleep();
      return 'retry';
    };
    expect(explore({ ...described, backOff }, claims).faults).toEqual(['stale wake-up', 'starvation']);
  });

  test('livelocks if it is mended by retrying in place of sleeping', () => {
    const backOff = (board) => (board.exchange(WANTED), 'retry');
    const release = (board) => void board.exchange([0, 0, 0]);
    expect(explore({ ...described, backOff, release }, claims).faults).toEqual(['livelock', 'starvation']);
  });
});
