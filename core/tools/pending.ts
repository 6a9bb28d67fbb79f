// Describes what a rank waits for. It runs only for a report, so it may search.
import { CollectiveRequest } from '../collectives/collective-request.js';
import { Exchange } from '../collectives/exchange.js';
import { SharedRanks } from '../collectives/shared-ranks.js';
import type { BaseCommunicator } from '../communicators/base.js';
import type { PendingOperation } from '../contracts/inspector.js';
import { Probe } from '../messaging/port.js';
import { Request } from '../requests/request.js';
import { RecvRequest, SendRequest } from '../requests/transfers.js';
import type { Runtime } from '../runtime.js';

/** `subject` is what was given to `Engine.wait`. */
export function describeWait(runtime: Runtime, subject: object): PendingOperation[] {
  if (Array.isArray(subject)) return subject.flatMap((each: object) => describeWait(runtime, each));
  if (!(subject instanceof Request)) return [describePart(runtime, subject)];
  const unfinished = partsOf(subject).filter((part) => !part.done);
  return unfinished.map((part) => ({ ...describePart(runtime, part), request: subject }));
}

/** The sends, receives and other requests that a request stands for. */
function partsOf(request: Request<unknown>): Request<unknown>[] {
  return request.parts()?.flatMap(partsOf) ?? [request];
}

function describePart(runtime: Runtime, part: object): PendingOperation {
  if (part instanceof CollectiveRequest) return describePart(runtime, part.exchange);
  if (part instanceof Exchange) {
    return { kind: 'collective', comm: part.port.queue.comm, call: part.name, tag: part.tag };
  }
  if (part instanceof SharedRanks) {
    const { comm } = part.port.queue;
    return { kind: 'collective', comm, call: part.callName, tag: comm?.collective.calls };
  }
  if (part instanceof Probe) return { kind: 'probe', comm: part.queue.comm, peer: part.peer, tag: part.tag };
  if (!(part instanceof RecvRequest || part instanceof SendRequest)) return { kind: 'other' };
  const { peer, context, tag } = part;
  const comm = part instanceof RecvRequest ? part.queue.comm : commOfSend(runtime, part);
  if (context % 2 === 1) return { kind: 'collective', comm, peer, tag: comm?.collective.calls };
  if (part instanceof RecvRequest) return { kind: 'recv', comm, peer, tag };
  return { kind: 'send', comm, peer, tag, bytes: part.data.bytes };
}

/** A send knows only its receiver's number for the communicator. */
function commOfSend({ queues }: Runtime, { peer, context }: SendRequest): BaseCommunicator | undefined {
  const fitting = queues.contexts.filter(
    ({ comm }) => comm?.port.contexts[comm.port.rankOf(peer)] === context - (context % 2),
  );
  return (fitting.find(({ comm }) => !comm!.port.freed) ?? fitting[0])?.comm;
}
