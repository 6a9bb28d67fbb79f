import { Memory, native } from '../../../core/index.js';
import { EAGAIN, FI, LAYOUT } from './layout.js';
import { Struct, type Call, type Library } from './library.js';
import { ARENA_BYTES, CONTEXT_BYTES, CONTEXTS_AT, SLOT_BYTES, SLOTS } from './slots.js';

const { fi_info: INFO, fi_cq_msg_entry: ENTRY, fi_cq_err_entry: FAILURE } = LAYOUT;
const COMPLETIONS_PER_READ = 16;
const LONGEST_NAME = 512;
const FOUR_POINTERS = 'void *, void *, void *, void *';
/** Addresses in the arena pass as plain numbers, which spares each call a BigInt. */
const TRANSFER = 'void *, size_t, size_t, void *, uint64_t, size_t';

export interface Completions {
  completed(slot: number, bytes: number): void;
  /** The slot is undefined if the provider does not say which operation failed. */
  failed(slot: number | undefined, why: string): void;
}

/** A reliable datagram endpoint of libfabric, with its completion queue, its address vector and the slots. */
export class Port {
  readonly memory = Memory.allocate(ARENA_BYTES);
  /** The most that a slot may carry, and the most that the provider copies at once. */
  readonly maxMessage: number;
  readonly maxInject: number;
  /** Becomes readable when there is work, after `maySleep`. Not every provider has one. */
  readonly descriptor: number | undefined;
  private readonly base = Number(native.addressOf(this.memory.u8));
  private readonly entries = Memory.allocate(COMPLETIONS_PER_READ * ENTRY.sizeof);
  /** Everything that is open, in the order in which it closes. */
  private readonly objects: Struct[] = [];
  private readonly fabric: Struct;
  private readonly queue: Struct;
  private readonly vector: Struct;
  private readonly endpoint: Struct;
  private readonly registration: bigint;
  private readonly waitList: BigUint64Array;
  private readonly calls: Record<'send' | 'inject' | 'receive' | 'read' | 'readFailure' | 'tryWait' | 'insert', Call>;

  constructor(
    private readonly library: Library,
    private readonly info: Struct,
    ranks: number,
  ) {
    const size = (attributes: number, member: number): number =>
      Number(info.follow(attributes).at(member).readBigUInt64LE());
    this.maxMessage = Math.min(SLOT_BYTES, size(INFO.ep_attr, LAYOUT.fi_ep_attr.max_msg_size));
    this.maxInject = size(INFO.tx_attr, LAYOUT.fi_tx_attr.inject_size);

    this.fabric = this.create('fi_fabric', (out) =>
      library.openFabric(info.follow(INFO.fabric_attr).address, out, null),
    );
    const domain = this.create('fi_domain', this.opener(this.fabric, LAYOUT.fi_ops_fabric.domain, info.address));
    const vectorAttributes = Buffer.alloc(LAYOUT.fi_av_attr.sizeof);
    vectorAttributes.writeUInt32LE(ranks, LAYOUT.fi_av_attr.count);
    this.vector = this.create('fi_av_open', this.opener(domain, LAYOUT.fi_ops_domain.av_open, vectorAttributes));
    this.queue = this.openQueue(domain);
    const descriptor = new Int32Array(1);
    this.descriptor = this.control(this.queue, FI.GETWAIT, descriptor) === 0 ? descriptor[0] : undefined;
    this.waitList = BigUint64Array.of(this.queue.address);

    this.endpoint = this.create('fi_endpoint', this.opener(domain, LAYOUT.fi_ops_domain.endpoint, info.address));
    this.bind(this.endpoint, this.vector, 0n);
    this.bind(this.endpoint, this.queue, FI.SEND | FI.RECV);
    library.must(this.control(this.endpoint, FI.ENABLE, null), 'fi_enable');
    this.registration = this.register(domain);
    this.calls = this.bindCalls();
  }

  /** The address of this endpoint, for a peer's `resolve`. */
  name(): string {
    const name = Buffer.alloc(LONGEST_NAME);
    const length = BigUint64Array.of(BigInt(name.length));
    const getName = this.endpoint.method(LAYOUT.fid_ep.cm, LAYOUT.fi_ops_cm.getname, 'int', 'void *, void *, void *');
    this.library.must(getName(this.endpoint.address, name, length), 'fi_getname');
    return name.toString('base64', 0, Number(length[0]));
  }

  resolve(name: string): bigint {
    const padded = Buffer.alloc(LONGEST_NAME);
    padded.write(name, 'base64');
    const address = new BigUint64Array(1);
    const inserted = this.calls.insert(this.vector.address, padded, 1, address, 0, null);
    this.library.must(inserted === 0 ? EAGAIN : inserted, 'fi_av_insert');
    return address[0];
  }

  // These three return 0, EAGAIN or an error. A slot is free again as soon as it has been injected.

  inject(slot: number, bytes: number, to: bigint): number {
    return this.calls.inject(this.endpoint.address, this.base + slot * SLOT_BYTES, bytes, to);
  }

  send(slot: number, bytes: number, to: bigint): number {
    const { base, endpoint, registration } = this;
    return this.calls.send(endpoint.address, base + slot * SLOT_BYTES, bytes, registration, to, this.contextOf(slot));
  }

  receive(slot: number): number {
    const { base, endpoint, registration, maxMessage } = this;
    const anyone = 0xffff_ffff_ffff_ffffn;
    const at = base + slot * SLOT_BYTES;
    return this.calls.receive(endpoint.address, at, maxMessage, registration, anyone, this.contextOf(slot));
  }

  /** Lets the provider work, and reports what it has finished. False if there was nothing. */
  collect(completions: Completions): boolean {
    const { u8, i32 } = this.entries;
    const count = this.calls.read(this.queue.address, u8, COMPLETIONS_PER_READ);
    if (count === EAGAIN || count === 0) return false;
    if (count === -FI.EAVAIL) return this.collectFailure(completions);
    this.library.must(count, 'fi_cq_read');
    for (let at = 0; at < count * ENTRY.sizeof; at += ENTRY.sizeof) {
      completions.completed(this.slotOf(i32[(at + ENTRY.op_context) >> 2]), i32[(at + ENTRY.len) >> 2]);
    }
    return true;
  }

  /** Whether `descriptor` will announce the next work. */
  maySleep(): boolean {
    return this.calls.tryWait(this.fabric.address, this.waitList, 1) === 0;
  }

  close(): void {
    for (const object of this.objects)
      object.method(LAYOUT.fid.ops, LAYOUT.fi_ops.close, 'int', 'void *')(object.address);
    this.library.freeInfo(this.info.address);
  }

  private contextOf(slot: number): number {
    return this.base + CONTEXTS_AT + slot * CONTEXT_BYTES;
  }

  /** The low half of a context's address is enough to tell the slots apart. */
  private slotOf(lowHalf: number): number {
    return ((lowHalf - this.contextOf(0)) >>> 0) / CONTEXT_BYTES;
  }

  private collectFailure(completions: Completions): boolean {
    // Later versions of the structure are longer.
    const entry = Buffer.alloc(2 * FAILURE.sizeof);
    if (this.calls.readFailure(this.queue.address, entry, 0) <= 0) return false;
    const slot = this.slotOf(entry.readInt32LE(FAILURE.op_context));
    const ours = entry.readBigUInt64LE(FAILURE.op_context) === BigInt(this.contextOf(slot)) && slot < SLOTS;
    completions.failed(ours ? slot : undefined, this.library.explain(entry.readInt32LE(FAILURE.err)));
    return true;
  }

  private create(call: string, open: (out: BigUint64Array) => number): Struct {
    const out = new BigUint64Array(1);
    this.library.must(open(out), call);
    this.objects.unshift(new Struct(out[0]));
    return this.objects[0];
  }

  /** A fabric and a domain keep their tables in the same place, and open their children alike. */
  private opener(parent: Struct, entry: number, attributes: bigint | Buffer): (out: BigUint64Array) => number {
    const open = parent.method(LAYOUT.fid_domain.ops, entry, 'int', FOUR_POINTERS);
    return (out) => open(parent.address, attributes, out, null);
  }

  private openQueue(domain: Struct): Struct {
    const attempt = (wait: number, out: BigUint64Array): number => {
      const attributes = Buffer.alloc(LAYOUT.fi_cq_attr.sizeof);
      attributes.writeUInt32LE(2 * SLOTS, LAYOUT.fi_cq_attr.size);
      attributes.writeInt32LE(FI.CQ_FORMAT_MSG, LAYOUT.fi_cq_attr.format);
      attributes.writeInt32LE(wait, LAYOUT.fi_cq_attr.wait_obj);
      return this.opener(domain, LAYOUT.fi_ops_domain.cq_open, attributes)(out);
    };
    return this.create('fi_cq_open', (out) => (attempt(FI.WAIT_FD, out) === 0 ? 0 : attempt(FI.WAIT_NONE, out)));
  }

  /** Registers the slots if the provider needs that, and gives what each transfer must then pass. */
  private register(domain: Struct): bigint {
    const mode = this.info.follow(INFO.domain_attr).at(LAYOUT.fi_domain_attr.mr_mode).readInt32LE();
    if ((mode & FI.MR_LOCAL) === 0) return 0n;
    const parameters = 'void *, void *, size_t, uint64_t, uint64_t, uint64_t, uint64_t, void *, void *';
    const register = domain.method(LAYOUT.fid_domain.mr, LAYOUT.fi_ops_mr.reg, 'int', parameters);
    const region = this.create('fi_mr_reg', (out) =>
      register(domain.address, this.memory.u8, CONTEXTS_AT, FI.SEND | FI.RECV, 0, 0, 0, out, null),
    );
    // The endpoint must close first, since its posted receives use the region.
    this.objects.splice(0, 2, this.endpoint, region);
    if ((mode & FI.MR_ENDPOINT) !== 0) {
      this.bind(region, this.endpoint, 0n);
      this.library.must(this.control(region, FI.ENABLE, null), 'fi_mr_enable');
    }
    return region.follow(LAYOUT.fid_mr.mem_desc).address;
  }

  private bind(object: Struct, other: Struct, flags: bigint): void {
    const bind = object.method(LAYOUT.fid.ops, LAYOUT.fi_ops.bind, 'int', 'void *, void *, uint64_t');
    this.library.must(bind(object.address, other.address, flags), 'fi_ep_bind');
  }

  private control(object: Struct, command: number, argument: ArrayBufferView | null): number {
    const control = object.method(LAYOUT.fid.ops, LAYOUT.fi_ops.control, 'int', 'void *, int, void *');
    return control(object.address, command, argument);
  }

  private bindCalls(): Port['calls'] {
    const { fid_ep, fid_cq, fid_av, fid_fabric, fi_ops_msg, fi_ops_cq, fi_ops_av, fi_ops_fabric } = LAYOUT;
    const { endpoint, queue, fabric, vector } = this;
    return {
      send: endpoint.method(fid_ep.msg, fi_ops_msg.send, 'long', TRANSFER),
      receive: endpoint.method(fid_ep.msg, fi_ops_msg.recv, 'long', TRANSFER),
      inject: endpoint.method(fid_ep.msg, fi_ops_msg.inject, 'long', 'void *, size_t, size_t, uint64_t'),
      read: queue.method(fid_cq.ops, fi_ops_cq.read, 'long', 'void *, void *, size_t'),
      readFailure: queue.method(fid_cq.ops, fi_ops_cq.readerr, 'long', 'void *, void *, uint64_t'),
      tryWait: fabric.method(fid_fabric.ops, fi_ops_fabric.trywait, 'int', 'void *, void *, int'),
      insert: vector.method(fid_av.ops, fi_ops_av.insert, 'int', 'void *, void *, size_t, void *, uint64_t, void *'),
    };
  }
}
