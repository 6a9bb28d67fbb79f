// The decisions of both locks, apart from the window and the messages that carry them out.

/** A table with a row for each rank, all zero at first, and a way for ranks to wake each other. */
export interface Board {
  readonly rank: number;
  readonly size: number;
  /** Writes this rank's row and reads all the others, in one atomic step. Its own row reads as zeros. */
  exchange(row: ArrayLike<number>): ArrayLike<number>;
  /** Blocks until one wake-up comes, from any rank. */
  sleep(): void;
  wake(rank: number): void;
}

/** How a lock is taken and given back. `claim` is the row that the rank shows from the one call to the other. */
export interface Protocol {
  /** The numbers in a row. */
  readonly width: number;
  acquire(board: Board, claim: ArrayLike<number>): void;
  release(board: Board, claim: ArrayLike<number>): void;
}

const NO_FLAG = [0];

/** The first rank after this one, going round, whose flag is up; or -1. */
function nextFlag({ rank, size }: Board, flags: ArrayLike<number>): number {
  for (let step = 1; step < size; step++) if (flags[(rank + step) % size] !== 0) return (rank + step) % size;
  return -1;
}

/**
 * A row is a flag. A rank that sees no other flag has the lock, and any other sleeps until it is handed the lock.
 * That goes round the ranks, so a waiter is passed by each other rank at most once.
 */
export const MUTEX: Protocol = {
  width: 1,
  acquire(board, claim) {
    if (nextFlag(board, board.exchange(claim)) >= 0) board.sleep();
  },
  release(board) {
    const next = nextFlag(board, board.exchange(NO_FLAG));
    if (next >= 0) board.wake(next);
  },
};

const [START, END, EXCLUSIVE, RANGE_WIDTH] = [0, 1, 2, 3];
const NO_RANGE = [0, 0, 0];

export const rangeClaim = (start: number, end: number, exclusive: boolean): number[] => [start, end, +exclusive];

function conflicts(claim: ArrayLike<number>, table: ArrayLike<number>, rank: number): boolean {
  const row = rank * RANGE_WIDTH;
  if (claim[EXCLUSIVE] === 0 && table[row + EXCLUSIVE] === 0) return false;
  return Math.max(claim[START], table[row + START]) < Math.min(claim[END], table[row + END]);
}

/**
 * A row is a range, and stays on the board whether it is held or awaited. So the conflicts that a rank sees as it
 * arrives came before it, and those that it sees as it leaves came after. It waits for one wake-up from each of the
 * former, and sends one to each of the latter. Nobody retries, and conflicting claims are served in order of arrival.
 */
export const RANGES: Protocol = {
  width: RANGE_WIDTH,
  acquire(board, claim) {
    const table = board.exchange(claim);
    for (let rank = 0; rank < board.size; rank++) if (conflicts(claim, table, rank)) board.sleep();
  },
  release(board, claim) {
    const table = board.exchange(NO_RANGE);
    for (let rank = 0; rank < board.size; rank++) if (conflicts(claim, table, rank)) board.wake(rank);
  },
};
