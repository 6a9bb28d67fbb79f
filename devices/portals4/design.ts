// Turns the settings into one of the designs of MPI on Portals 4.
import { MpiError } from '../../core/index.js';
import { Protocol } from '../portals/mpi/bits.js';
import type { Design, Holdings } from '../portals/mpi/design.js';
import type { Portals4Settings } from './settings.js';

export function designOf(settings: Portals4Settings): Design {
  const { flowControl, overflowBlocks, overflowBlockSize } = settings;
  const shortLimit = Math.min(settings.eagerLimit, overflowBlockSize);
  // Every message costs one credit, so a rank's bound grows with the number of its peers.
  const unit = Math.max(shortLimit, 1);
  return {
    device: 'portals4',
    shortLimit,
    longProtocol: settings.longProtocol === 'eager' ? Protocol.EagerLong : Protocol.Rendezvous,
    trustsReady: false,
    matchOff: false,
    portalPerContext: false,
    bypass: settings.bypass,
    blocks: { count: overflowBlocks, bytes: overflowBlockSize, single: false, rotate: false },
    credits: flowControl === 'credits' ? { allowance: settings.credits * unit, unit } : undefined,
    refuseAt: flowControl === 'recovery' ? settings.unexpectedHeaders : undefined,
    exhausted: flowControl === 'off' ? (holdings) => exhausted(settings, holdings) : undefined,
  };
}

function exhausted(settings: Portals4Settings, { messages, spilled }: Holdings): MpiError | undefined {
  if (!spilled && messages <= settings.unexpectedHeaders) return undefined;
  const [what, name] = spilled
    ? (['the overflow list', 'overflowBlocks'] as const)
    : (['the list of their headers', 'unexpectedHeaders'] as const);
  const remedy = `Raise portals4.${name}, which is ${settings[name]}, or turn portals4.flowControl on.`;
  return new MpiError('MPI_ERR_NO_MEM', `${messages} unexpected messages have exhausted ${what}.`, remedy);
}
