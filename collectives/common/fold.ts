import type { AlgorithmCost, Region, Steps, Team } from '../../core/index.js';
import { combining } from './cost.js';
import type { PartialResult } from './partial-result.js';

/** The largest power of two that is at most `p`. */
export const playersAmong = (p: number): number => 1 << (31 - Math.clz32(p));

/** 1 if `p` ranks have to fold, and otherwise 0. */
export const foldSteps = (p: number): number => (playersAmong(p) === p ? 0 : 1);

export const foldCost = (p: number, n: number): AlgorithmCost => combining(foldSteps(p), n);

/**
 * Leaves a power of two of players, in rank order. The first few ranks pair up with their neighbours, and one of each
 * pair sits out: the even one, unless that is the root.
 */
export class Fold {
  readonly players: number;
  /** The number among the players of this rank, or of the one that plays for it. */
  readonly player: number;
  readonly plays: boolean;
  /** The other rank of this one's pair. */
  readonly mate: number | undefined;
  private readonly pairs: number;

  constructor(
    private readonly team: Team,
    private readonly root = -1,
  ) {
    const { rank, size } = team;
    this.players = playersAmong(size);
    this.pairs = size - this.players;
    this.player = this.playerOf(rank);
    this.plays = this.rankOf(this.player) === rank;
    this.mate = rank < 2 * this.pairs ? rank ^ 1 : undefined;
  }

  playerOf(rank: number): number {
    return rank < 2 * this.pairs ? rank >> 1 : rank - this.pairs;
  }

  /** The lowest rank that a player plays for. */
  firstRankOf(player: number): number {
    return player + Math.min(player, this.pairs);
  }

  rankOf(player: number): number {
    const first = this.firstRankOf(player);
    return player < this.pairs && first !== this.root ? first + 1 : first;
  }

  /** Combines the contributions of a pair at its player. Only for a rank that has a mate. */
  *join(partial: PartialResult): Steps {
    if (this.plays) return yield* partial.absorb(this.mate!);
    this.team.send(partial.held, this.mate!);
    yield;
  }

  /** Passes a result from the player of a pair to the rank that sat out. Only for a rank that has a mate. */
  *share(result: Region): Steps {
    if (this.plays) this.team.send(result, this.mate!);
    else this.team.recv(result, this.mate!);
    yield;
  }
}
