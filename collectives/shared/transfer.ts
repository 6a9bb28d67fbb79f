// Moves a block between any pairs of ranks at once, by exchanging pointers.
//
// A receiver pulls a block that it can address. Failing that, a sender pushes a long block to where it can address.
// Any other block crosses the sender's stage, a piece in each round, and is packed while the last piece is unpacked.
import { Region, type MpiError } from '../../core/index.js';
import type { Board } from './board.js';
import { sizeMismatch } from './signature.js';
import { ENTRY_BYTES, Stage } from './stage.js';

/** Byte offsets in what a rank tells another. A lane is a block's part of each chunk. */
const enum Entry {
  SendPointer = 0,
  RecvPointer = 16,
  SendBytes = 32,
  RecvBytes = 40,
  LaneAt = 48,
  LaneBytes = 56,
}

/** A block on its way through a stage. */
interface Lane {
  readonly block: Region;
  readonly at: number;
  readonly bytes: number;
  /** The ranks at the other end. */
  peers: number[];
}

/** A block for each rank, or none. */
type Blocks = readonly (Region | undefined)[];

const EMPTY = Region.over(new Uint8Array(0), 0, 0);

/** Gives each rank's `sends[j]` to rank `j`. Ranks that get the very same region share a lane. */
export function transfer(board: Board, sends: Blocks, recvs: Blocks): void {
  new Transfer(board, Stage.of(board), sends, recvs).run();
}

/** Copies the root's `data` into that of the others. */
export function spread(board: Board, data: Region, root: number): void {
  const { rank, size } = board.team;
  if (rank === root) transfer(board, toEach(data, size), []);
  else transfer(board, [], onlyFor(root, data));
}

export function toEach(block: Region, size: number): Blocks {
  return new Array<Region>(size).fill(block);
}

export function onlyFor(rank: number, block: Region): Blocks {
  const blocks: Region[] = [];
  blocks[rank] = block;
  return blocks;
}

/** Cuts a buffer into a block for each rank. */
export function equalBlocks(all: Region, size: number): Region[] {
  const bytes = all.bytes / size;
  const blocks: Region[] = [];
  for (let rank = 0; rank < size; rank++) blocks.push(all.slice(rank * bytes, bytes));
  return blocks;
}

class Transfer {
  private readonly outgoing: Lane[] = [];
  private readonly incoming: Lane[] = [];
  /** Whether each peer can push into the block that it sends to. */
  private readonly exposed: boolean[] = [];
  private mismatch: MpiError | undefined = undefined;

  constructor(
    private readonly board: Board,
    private readonly stage: Stage,
    private readonly sends: Blocks,
    private readonly recvs: Blocks,
  ) {}

  run(): void {
    const { board } = this;
    const { rank, size } = board.team;
    this.describe();
    let more = this.send(0);
    // Starting from the next rank, so that no buffer has all the readers at once.
    for (let step = 1; step < size; step++) this.connect((rank + step) % size);
    this.receive(0);
    for (let round = 1; more; round++) {
      more = this.send(round);
      this.receive(round);
    }
    const own = this.sends[rank];
    if (own !== undefined) this.recvs[rank]?.copyFrom(own);
    board.barrier();
    if (this.mismatch !== undefined) throw this.mismatch;
  }

  /** Fills in this rank's table, and shares out the lanes. */
  private describe(): void {
    const { sends, recvs, outgoing } = this;
    const { team } = this.board;
    const { own, chunkBytes } = this.stage;
    let lanes = 0;
    for (let peer = 0, last = EMPTY; peer < team.size; peer++) {
      const send = sends[peer] ?? EMPTY;
      if (peer === team.rank || send.bytes === 0 || send === last) continue;
      last = send;
      lanes++;
    }
    const bytes = Math.floor(chunkBytes / Math.max(lanes, 1) / 64) * 64;
    for (let peer = 0; peer < team.size; peer++) {
      if (peer === team.rank) continue;
      const send = sends[peer] ?? EMPTY;
      const recv = recvs[peer] ?? EMPTY;
      const entry = peer * ENTRY_BYTES;
      const pulled = team.expose(send, peer, own, entry + Entry.SendPointer);
      this.exposed[peer] = team.expose(recv, peer, own, entry + Entry.RecvPointer);
      own.f64[(entry + Entry.SendBytes) >> 3] = send.bytes;
      own.f64[(entry + Entry.RecvBytes) >> 3] = recv.bytes;
      if (pulled || send.bytes === 0) continue;
      if (outgoing.at(-1)?.block !== send)
        outgoing.push({ block: send, at: outgoing.length * bytes, bytes, peers: [] });
      const lane = outgoing[outgoing.length - 1];
      lane.peers.push(peer);
      own.f64[(entry + Entry.LaneAt) >> 3] = lane.at;
      own.f64[(entry + Entry.LaneBytes) >> 3] = bytes;
    }
  }

  /** Reads a peer's entry, and moves what needs no stage. Both ends come to the same verdict on each block. */
  private connect(peer: number): void {
    const { team } = this.board;
    const theirs = this.stage.memories[peer];
    const entry = team.rank * ENTRY_BYTES;
    const sent = theirs.f64[(entry + Entry.SendBytes) >> 3];
    const wanted = theirs.f64[(entry + Entry.RecvBytes) >> 3];
    const source = team.reach(sent, peer, theirs, entry + Entry.SendPointer);
    const target = team.reach(wanted, peer, theirs, entry + Entry.RecvPointer);

    const recv = this.recvs[peer] ?? EMPTY;
    if (sent !== recv.bytes) this.mismatch ??= sizeMismatch(peer, sent, recv.bytes, team.callName);
    else if (source !== undefined) recv.copyFrom(source);
    else if (sent > 0) {
      const at = theirs.f64[(entry + Entry.LaneAt) >> 3];
      this.incoming.push({ block: recv, at, bytes: theirs.f64[(entry + Entry.LaneBytes) >> 3], peers: [peer] });
    }

    // The first piece is on the stage already, so a push is only for the rest.
    const lane = target && this.outgoing.find(({ peers }) => peers.includes(peer));
    if (lane === undefined || lane.block.bytes !== wanted || wanted <= lane.bytes) return;
    const rest = wanted - lane.bytes;
    target!.slice(lane.bytes, rest).copyFrom(lane.block.slice(lane.bytes, rest));
    lane.peers = lane.peers.filter((other) => other !== peer);
  }

  /** Stages a round's pieces and meets the others. True if any rank has pieces left. */
  private send(round: number): boolean {
    const { board, stage } = this;
    let more = 0;
    for (const { block, at, bytes, peers } of this.outgoing) {
      const left = block.bytes - round * bytes;
      if (left <= 0 || peers.length === 0) continue;
      block.pack(round * bytes, Math.min(left, bytes), stage.own, stage.chunkAt(round) + at);
      if (left > bytes) more = 1;
    }
    const { i32 } = board.memory;
    i32[board.draft() >> 2] = more;
    board.meet();
    for (let rank = 0; rank < board.team.size; rank++) more |= i32[board.payloadAt(rank) >> 2];
    return more !== 0;
  }

  private receive(round: number): void {
    const { stage } = this;
    for (const { block, at, bytes, peers } of this.incoming) {
      const left = block.bytes - round * bytes;
      if (left <= 0 || (round > 0 && this.exposed[peers[0]])) continue;
      block.unpack(round * bytes, Math.min(left, bytes), stage.memories[peers[0]], stage.chunkAt(round) + at);
    }
  }
}
