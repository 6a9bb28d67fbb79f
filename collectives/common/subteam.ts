import type { Region, Team } from '../../core/index.js';

/** Some ranks of a team, numbered afresh, so that one algorithm can be a phase of another. */
export class Subteam implements Team {
  private placement: { nodes: number[][]; nodeOfRank: number[] } | undefined = undefined;

  /** `member` gives the rank in `whole` of each rank of this team. */
  constructor(
    private readonly whole: Team,
    readonly rank: number,
    readonly size: number,
    private readonly member: (rank: number) => number,
  ) {}

  get nodes(): readonly (readonly number[])[] {
    return this.placed().nodes;
  }

  nodeOf(rank: number): number {
    return this.placed().nodeOfRank[rank];
  }

  send(data: Region, to: number): void {
    this.whole.send(data, this.member(to));
  }

  recv(data: Region, from: number): void {
    this.whole.recv(data, this.member(from));
  }

  scratch(bytes: number): Region {
    return this.whole.scratch(bytes);
  }

  private placed(): NonNullable<Subteam['placement']> {
    if (this.placement !== undefined) return this.placement;
    const byNode = new Map<number, number[]>();
    for (let rank = 0; rank < this.size; rank++) {
      const node = this.whole.nodeOf(this.member(rank));
      (byNode.get(node) ?? byNode.set(node, []).get(node)!).push(rank);
    }
    const nodes = [...byNode.values()];
    const nodeOfRank = new Array<number>(this.size);
    nodes.forEach((ranks, node) => ranks.forEach((rank) => (nodeOfRank[rank] = node)));
    return (this.placement = { nodes, nodeOfRank });
  }
}
