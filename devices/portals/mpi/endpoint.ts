import { MpiError } from '../../../core/index.js';
import type { DeviceContext, Endpoint, Matcher, OneSided, Region, SendOperation } from '../../../core/index.js';
import type { Nic } from '../nic/nic.js';
import { Portal } from '../nic/portal.js';
import { MAX_RANKS, PortalId } from './bits.js';
import { Boards } from './board.js';
import { BypassReceiver } from './bypass-receiver.js';
import { BypassSender } from './bypass-sender.js';
import { Credits } from './credits.js';
import type { Design } from './design.js';
import { Overflow } from './overflow.js';
import { Receiver } from './receiver.js';
import type { Sender } from './sender.js';
import { Site } from './site.js';

/** Makes the sender of a device. */
type SenderFactory = (...parts: ConstructorParameters<typeof Sender>) => Sender;

/** MPI on a Portals interface, put together by a design. */
export class PortalsEndpoint implements Endpoint {
  readonly site: Site;
  readonly overflow: Overflow;
  readonly matcher: Matcher | undefined;
  oneSided: OneSided | undefined = undefined;
  private readonly sender: Sender;
  private readonly bypass: BypassReceiver | undefined;

  constructor(
    context: DeviceContext,
    design: Design,
    private readonly nic: Nic,
    makeSender: SenderFactory,
  ) {
    const { job } = context;
    if (job.size > MAX_RANKS) {
      const problem = `The match bits of ${design.device} tell ${MAX_RANKS} ranks apart, and the job has ${job.size}.`;
      throw new MpiError('MPI_ERR_OTHER', problem, 'Choose another device.', { call: 'init' });
    }
    const site = (this.site = new Site(context, design, nic));
    const credits = design.credits && new Credits(site, design.credits);
    const boards = design.bypass && !design.matchOff ? new Boards(job, design.device) : undefined;
    this.bypass = boards && new BypassReceiver(site, boards);
    this.sender = makeSender(site, credits, boards && new BypassSender(site, boards));
    const receiver = new Receiver(site, credits, this.bypass);
    this.matcher = design.matchOff ? undefined : receiver;
    const overflow = (this.overflow = new Overflow(site, receiver));

    site.table.makePortal = (index) => {
      if (index < PortalId.Receive) return new Portal();
      const portal = new Portal(overflow.list);
      portal.headerLimit = design.matchOff ? 0 : 2 ** 30 - 1;
      return portal;
    };
    // The overflow list takes every other protocol.
    site.table.onDrop = ({ source, low, length }) => {
      const problem = `A ready send of ${length} bytes with tag ${low} came from world rank ${source} before its receive.`;
      overflow.failure ??= new MpiError('MPI_ERR_OTHER', problem, 'Post the receive first, or use send.');
    };
  }

  trySend(peer: number, context: number, tag: number, data: Region): boolean {
    return this.sender.trySend(peer, context, tag, data);
  }

  send(send: SendOperation): void {
    this.sender.send(send);
  }

  cancel(send: SendOperation): boolean {
    return this.sender.cancel(send);
  }

  poll(): boolean {
    const worked = this.nic.poll();
    const { failure } = this.overflow;
    if (failure === undefined) return this.bypass?.poll() === true || worked;
    this.overflow.failure = undefined;
    throw failure;
  }

  close(): void {
    this.nic.close();
  }
}
