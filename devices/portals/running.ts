// A rank is one thread or process and starts MPI once, so its network interface can be found here.
import { MpiError, type DeviceContext } from '../../core/index.js';
import type { Nic } from './nic/nic.js';

const running = new Map<string, Nic>();

/** Puts a device's interface on the network. */
export async function connect(device: string, context: DeviceContext, nic: Nic): Promise<void> {
  nic.channel = await context.connect(nic);
  running.set(device, nic);
}

export function nicOf(device: string): Nic {
  const nic = running.get(device);
  if (nic !== undefined) return nic;
  const remedy = `Run two ranks or more with --device ${device}.`;
  throw new MpiError('MPI_ERR_OTHER', `No ranks of this job use the ${device} device.`, remedy, { call: 'open' });
}
