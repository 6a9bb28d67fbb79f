// Chooses a device and a fabric for each peer. Both ends of a pair ask the same question, so they agree.
import type { Device } from '../contracts/device.js';
import type { Channel, Fabric, FrameReceiver } from '../contracts/fabric.js';
import type { Job } from '../contracts/launcher.js';
import { MpiError } from '../errors.js';
import type { Composition, Named } from './composition.js';

/** For each world rank, the name of what reaches it; undefined for this rank itself. */
export type Routes = readonly (string | undefined)[];

/** Finds the best device or fabric to each peer. A tie goes to the one later in the stack. */
export function chooseRoutes(composition: Composition, kind: 'device' | 'fabric', job: Job): Routes {
  const { preferred, [kind]: forced } = composition.stack;
  const all: Named<Pick<Device, 'priority'>>[] = composition.parts(kind);
  const tiers =
    forced === undefined
      ? [all.filter(({ name }) => preferred.has(name)), all]
      : [all.filter(({ name }) => name === forced)];
  // A chosen fabric joins the nodes of a job that has several. With a chosen device, it carries everything.
  const joinsNodes = kind === 'fabric' && !composition.stack.device && job.memory.ranks.length < job.size;
  const staysOnNode = (peer: number): boolean => joinsNodes && forced !== undefined && job.sharesMemory(job.rank, peer);

  return Array.from({ length: job.size }, (_, peer) => {
    if (peer === job.rank) return undefined;
    for (const candidates of staysOnNode(peer) ? [all] : tiers) {
      let best = { name: '', priority: 0 };
      for (const { name, part } of candidates) {
        const priority = part.priority(job, Math.min(job.rank, peer), Math.max(job.rank, peer));
        if (priority > 0 && priority >= best.priority) best = { name, priority };
      }
      if (best.priority > 0) return best.name;
    }
    return undefined;
  });
}

/** Whether a choice diverts the traffic within a node, so that collectives must not go around it in shared memory. */
export function divertsNodes(composition: Composition, job: Job): boolean {
  const { device, fabric } = composition.stack;
  if (device !== undefined) return true;
  if (fabric === undefined || job.size === 1 || job.memory.ranks.length < job.size) return false;
  const chosen = composition.part<Fabric>(fabric).priority(job, 0, 1);
  return composition.parts('fabric').some(({ part }) => part.priority(job, 0, 1) > chosen);
}

/** Refuses to start if a peer cannot be reached. */
export function requireRoutes(routes: Routes, peers: readonly number[], kind: string, forced?: string): void {
  const stranded = peers.find((peer) => routes[peer] === undefined);
  if (stranded === undefined) return;
  const subject = forced === undefined ? `No ${kind} of the stack can` : `The ${kind} ${forced} cannot`;
  const remedy = `Choose another ${kind} or placement; "tsmpi info" lists them.`;
  throw new MpiError('MPI_ERR_OTHER', `${subject} reach rank ${stranded}.`, remedy, { call: 'init' });
}

/** Opens one channel on each of the fabrics, and presents them as one. */
export async function openChannel(
  fabrics: readonly Named<Fabric>[],
  routes: Routes,
  job: Job,
  name: string,
  receiver: FrameReceiver,
): Promise<Channel> {
  const byFabric = new Map<string | undefined, Channel>();
  for (const fabric of fabrics) byFabric.set(fabric.name, await fabric.part.open(job, name, receiver));
  const channels = [...byFabric.values()];
  if (channels.length === 1) return channels[0];
  return {
    link: (peer) => byFabric.get(routes[peer])!.link(peer),
    poll: () => channels.reduce((worked, channel) => channel.poll() || worked, false),
    close: () => channels.forEach((channel) => channel.close?.()),
  };
}
