// Turns the settings into one of the designs of MPI on Portals 3 and its forerunner.
import { MpiError } from '../../core/index.js';
import { Protocol } from '../portals/mpi/bits.js';
import type { BlockPlan, CreditPlan, Design, Holdings } from '../portals/mpi/design.js';
import type { Portals3Settings } from './settings.js';

const ROTATING_BUFFERS = 3;
/** An unexpected message makes one event as it starts to arrive, and one as it ends. */
const EVENTS_PER_MESSAGE = 2;

export function designOf(settings: Portals3Settings, ranks: number): Design {
  const blocks = blocksOf(settings);
  const flowControl = settings.sendCredits !== 0;
  return {
    device: 'portals3',
    shortLimit: Math.min(settings.shortLimit, blocks.bytes),
    longProtocol: settings.eagerLong ? Protocol.EagerLong : Protocol.Pull,
    trustsReady: !settings.matchOff,
    matchOff: settings.matchOff,
    portalPerContext: settings.portalPerCommunicator,
    bypass: settings.bypass,
    blocks,
    credits: flowControl ? creditsOf(settings, Math.max(ranks - 1, 1)) : undefined,
    refuseAt: undefined,
    exhausted: flowControl ? undefined : (holdings) => exhausted(settings, holdings),
  };
}

function blocksOf({ unexpected, unexpectedBufferSize, slots, slotSize }: Portals3Settings): BlockPlan {
  if (unexpected === 'slots') return { count: slots, bytes: slotSize, single: true, rotate: false };
  if (unexpected === 'heap') return { count: 0, bytes: unexpectedBufferSize, single: false, rotate: false };
  const bytes = Math.floor(unexpectedBufferSize / ROTATING_BUFFERS);
  return { count: ROTATING_BUFFERS, bytes, single: false, rotate: true };
}

/** Shares the receiver's memory and events among its peers, so that all of them together cannot exhaust either. */
function creditsOf(settings: Portals3Settings, peers: number): CreditPlan {
  const { unexpected, unexpectedBufferSize, unexpectedEvents, slots, slotSize, sendCredits } = settings;
  const messages = sendCredits > 0 ? sendCredits : Math.floor(unexpectedEvents / EVENTS_PER_MESSAGE / peers);
  if (unexpected === 'slots') {
    return { allowance: Math.min(messages, Math.floor(slots / peers)) * slotSize, unit: slotSize };
  }
  const share = Math.floor(unexpectedBufferSize / peers);
  const unit = Math.max(Math.floor(share / Math.max(messages, 1)), 1);
  return { allowance: Math.min(share, unit * messages), unit };
}

function exhausted(settings: Portals3Settings, { messages, bytes, spilled }: Holdings): MpiError | undefined {
  const error = (what: string, name: keyof Portals3Settings, variable: string): MpiError => {
    const remedy = `Raise portals3.${name}${variable}, which is ${settings[name]}, or set portals3.sendCredits to -1.`;
    return new MpiError('MPI_ERR_NO_MEM', `${messages} unexpected messages have exhausted ${what}.`, remedy);
  };
  if (messages * EVENTS_PER_MESSAGE > settings.unexpectedEvents) {
    return error('their event queue', 'unexpectedEvents', ' (MPICH_PTL_UNEX_EVENTS)');
  }
  if (settings.unexpected === 'slots') return spilled ? error('their slots', 'slots', '') : undefined;
  if (bytes <= settings.unexpectedBufferSize) return undefined;
  return error('their buffer space', 'unexpectedBufferSize', ' (MPICH_UNEX_BUFFER_SIZE)');
}
