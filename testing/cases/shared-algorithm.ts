// What an algorithm in shared memory must do. The job forces it, and each case takes that many of the ranks.
import assert from 'node:assert/strict';
import { UNDEFINED, type Communicator, type Mpi, type CollectiveOperation } from 'tsmpi';
import type { RankCases } from '../rank-suite.js';
import { checkCall, rootsOf } from './collective-model.js';
import { Dice, pause } from './helpers.js';

interface Subject {
  readonly operation: CollectiveOperation;
  readonly onlyCommutative: boolean;
}

export const SHARED_RANKS = [1, 2, 3, 4, 5];
/** In integers. */
const LENGTHS = [0, 1, 2, 7, 64, 257, 1000, 4099, 20_000];
/** More than a workspace holds. */
const LONGEST = 530_000;

export const onRanks = (ranks: number): string => `gives the serial answer on ${ranks} rank${ranks === 1 ? '' : 's'}`;

function checkBarrier(comm: Communicator): void {
  for (let round = 0; round < 4 * comm.size; round++) {
    if (comm.rank === round % comm.size) pause(2);
    const entered = process.hrtime.bigint();
    comm.barrier();
    const left = process.hrtime.bigint();
    const early = comm.allgatherValue(entered).some((time) => time > left);
    assert.ok(!early, `rank ${comm.rank} left a barrier before all had entered`);
  }
}

function checkAnswers(comm: Communicator, mpi: Mpi, { operation, onlyCommutative }: Subject): void {
  if (operation === 'barrier') return checkBarrier(comm);
  const dice = new Dice(comm.size);
  for (const length of [...LENGTHS, ...LENGTHS, ...(comm.size === 2 ? [LONGEST] : [])]) {
    checkCall(comm, mpi, {
      operation,
      length,
      root: dice.pick(rootsOf(comm, mpi)),
      seed: dice.flip() ? 0 : dice.below(1000),
      ordered: !onlyCommutative && dice.flip(),
      inPlace: dice.flip(),
      shared: dice.flip(),
    });
  }
}

function caseOn(ranks: number): RankCases<Subject>[string] {
  return (all, mpi, subject) => {
    const comm = all.split(all.rank < ranks ? 0 : UNDEFINED);
    if (!comm) return;
    checkAnswers(comm, mpi, subject);
    comm.free();
  };
}

export const sharedAlgorithmCases = Object.fromEntries(SHARED_RANKS.map((ranks) => [onRanks(ranks), caseOn(ranks)]));
