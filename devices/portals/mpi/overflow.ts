import { BlockPool, copyBytes, Memory, Region, type MpiError } from '../../../core/index.js';
import { rulesOf, UNLIMITED, type Entry, type Owner } from '../nic/entry.js';
import { MatchList } from '../nic/match-list.js';
import type { Incoming } from '../nic/messages.js';
import { catchAllEntry, isBuffered, PortalId, Protocol, protocolOf } from './bits.js';
import type { Holdings } from './design.js';
import { Held, type OverflowBlock } from './held.js';
import type { Receiver } from './receiver.js';
import type { Site } from './site.js';

/** The entries behind the posted receives, and the messages that they have taken. All receive portals share them. */
export class Overflow implements Holdings {
  readonly list = new MatchList<Entry>(true);
  messages = 0;
  bytes = 0;
  spilled = false;
  /** An exhausted setting. The message that exhausted it is kept all the same. */
  failure: MpiError | undefined = undefined;
  private buffered = 0;
  private linkedBlocks = 0;
  private readonly pool = new BlockPool();
  private readonly blockOwner: Owner;
  private readonly heapOwner: Owner;
  /** Last in the list, it takes what no block has room for. */
  private heapEntry: Entry | undefined = undefined;

  constructor(
    private readonly site: Site,
    private readonly receiver: Receiver,
  ) {
    const { blocks, shortLimit, refuseAt } = site.design;
    const ack = refuseAt !== undefined;
    const end = (entry: Entry, message: Incoming): void => this.landed(entry, message);
    this.blockOwner = {
      rules: rulesOf({ ack, truncate: false, alignment: 8, highWater: blocks.bytes - shortLimit }),
      begin: (entry, message) => this.beginInBlock(entry, message),
      end,
    };
    this.heapOwner = { rules: rulesOf({ ack }), begin: (_, message) => this.beginOnHeap(message), end };
    const headerOwner: Owner = { rules: rulesOf({}), begin: (_, message) => this.admit(this.hold(message)), end };
    catchAllEntry(Protocol.Pull, headerOwner).linkTo(this.list).threshold = UNLIMITED;
    for (let i = 0; i < blocks.count; i++) this.addBlock();
    this.moveHeapLast();
  }

  /** Whether a short message would be taken. */
  get hasRoom(): boolean {
    return this.linkedBlocks > 0 && this.buffered < (this.site.design.refuseAt ?? Infinity);
  }

  /** Moves a message that has landed into its receive. */
  hand(held: Held): void {
    const { site } = this;
    const { message, block, heap, peer } = held;
    const target = held.target!;
    const protocol = protocolOf(message);
    this.messages--;
    if (isBuffered(protocol)) {
      const length = Math.min(message.length, target.bytes);
      site.steps.note('local', 'copy', peer, length);
      target.unpack(0, length, heap?.memory ?? block!.memory!, message.at);
      if (heap !== undefined) this.pool.give(heap);
      else if (block!.held.delete(held) && block!.held.size === 0) block!.rewind();
      this.count(-1, -message.length);
    }
    if (protocol === Protocol.Short && message.headerLow !== 0) {
      site.steps.note('out', 'match-ack', peer, 0);
      site.notify(peer, PortalId.Ack, message.headerLow, 0);
    }
    this.receiver.conclude(message, held.receive!, target, protocol === Protocol.Short ? -1 : message.accepted);
  }

  private addBlock(): void {
    const { bytes, single } = this.site.design.blocks;
    let entry: Entry | undefined;
    const block: OverflowBlock = {
      memory: undefined,
      region: undefined,
      held: new Set(),
      // Going back to the start keeps the pages in use few, and in cache.
      rewind: () => {
        if (entry !== undefined && entry.order >= 0) return void (entry.offset = 0);
        entry = catchAllEntry(Protocol.Short, this.blockOwner, block).linkTo(this.list);
        entry.room = bytes;
        entry.threshold = single ? 1 : UNLIMITED;
        this.linkedBlocks++;
        this.moveHeapLast();
      },
    };
    block.rewind();
  }

  private moveHeapLast(): void {
    if (this.site.design.refuseAt !== undefined) return;
    this.heapEntry?.unlink();
    this.heapEntry = catchAllEntry(Protocol.Short, this.heapOwner).linkTo(this.list);
    this.heapEntry.threshold = UNLIMITED;
  }

  private beginInBlock(entry: Entry, message: Incoming): void {
    const block = entry.note as OverflowBlock;
    const held = this.hold(message);
    block.memory ??= Memory.allocate(entry.room);
    message.data = block.region ??= Region.over(block.memory.u8, 0, entry.room);
    held.block = block;
    block.held.add(held);
    if (entry.order < 0) this.retire(block, message.source);
    this.spilled = false;
    this.count(1, message.length);
    this.admit(held);
  }

  private retire(block: OverflowBlock, peer: number): void {
    this.linkedBlocks--;
    if (!this.site.design.blocks.rotate) return;
    this.site.steps.note('local', 'rotate', peer, 0);
    for (const held of block.held) {
      const { at, landed } = held.message;
      this.moveToHeap(held);
      copyBytes(held.heap!.memory.u8, held.heap!.at, block.memory!.u8, at, landed);
    }
    block.held.clear();
    block.rewind();
  }

  private beginOnHeap(message: Incoming): void {
    const held = this.hold(message);
    this.moveToHeap(held);
    this.spilled = true;
    this.count(1, message.length);
    this.admit(held);
  }

  private moveToHeap(held: Held): void {
    const { message } = held;
    const { memory, at } = (held.heap = this.pool.take(message.length));
    message.data = Region.over(memory.u8, 0, memory.u8.length);
    message.at = at;
    message.accepted = message.length;
  }

  private count(messages: number, bytes: number): void {
    const { refuseAt } = this.site.design;
    this.buffered += messages;
    this.bytes += bytes;
    if (refuseAt !== undefined) this.blockOwner.rules.maxSize = this.buffered < refuseAt ? Infinity : -1;
  }

  private hold(message: Incoming): Held {
    this.receiver.arrived(message, 'unexpected');
    this.messages++;
    return (message.note = new Held(message, this));
  }

  private admit(held: Held): void {
    const { design, context } = this.site;
    this.failure ??= design.exhausted?.(this);
    if (!design.matchOff) return;
    const receive = context.queues.match(held.peer, held.context, held.tag);
    if (receive === undefined) context.queues.hold(held);
    else held.deliver(receive);
  }

  private landed(entry: Entry, message: Incoming): void {
    const held = message.note as Held;
    if (message.handle !== 0 && entry.owner.rules.ack) this.site.steps.note('out', 'ack', held.peer, message.accepted);
    held.complete = true;
    if (held.receive !== undefined) this.hand(held);
  }
}
