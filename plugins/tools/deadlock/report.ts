// Words a deadlock from what every rank said.
import { ANY_SOURCE, ANY_TAG } from '../../../core/index.js';
import { findCycle } from '../common/cycle.js';
import type { Finding } from '../common/finding.js';
import { at, counted, rankName, tagName } from '../common/words.js';
import type { Testimony, Wait } from './testimony.js';

const MOST_NAMED = 8;

const hasFinished = ({ call }: Testimony): boolean => call === 'finalize';

function listRanks(ranks: readonly number[]): string {
  const more = ranks.length > MOST_NAMED ? ` and ${ranks.length - MOST_NAMED} more` : '';
  return `rank${ranks.length === 1 ? '' : 's'} ${ranks.slice(0, MOST_NAMED).join(', ')}${more}`;
}

const on = ({ comm }: Wait): string => (comm?.name === 'world' ? '' : ` on ${comm?.name || 'another communicator'}`);

function describeWait(wait: Wait, absent: readonly number[]): string {
  const { kind, peer, tag, origin } = wait;
  const started = origin ? ` (${origin.call}${at(origin.line)})` : '';
  if (kind === 'other') return `an operation${started}`;
  if (kind === 'collective') {
    const joiners = absent.length > 0 ? listRanks(absent) : 'the other ranks';
    return `${joiners} to join ${wait.call ?? 'the call'}${on(wait)}${started}`;
  }
  const what = `with ${tagName(tag!)}${on(wait)}${started}`;
  if (kind === 'send') return `${rankName(peer!)} to receive ${counted(wait.bytes!, 'byte')} ${what}`;
  return `a message from ${rankName(peer!)} ${what}`;
}

/** The one thing in which a message differs from a receive, if it is only one. */
function nearMiss(message: Wait, receive: Wait): string | undefined {
  if (receive.kind !== 'recv' && receive.kind !== 'probe') return undefined;
  const differences = [
    receive.peer !== ANY_SOURCE && receive.peer !== message.peer && 'source',
    receive.tag !== ANY_TAG && receive.tag !== message.tag && 'tag',
    receive.comm?.id !== message.comm?.id && 'communicator',
  ].filter((difference) => difference !== false);
  return differences.length === 1 ? differences[0] : undefined;
}

function describeMessages({ messages, waits }: Testimony): string[] {
  return messages.map((message) => {
    const difference = waits.map((wait) => nearMiss(message, wait)).find(Boolean);
    const what = `${counted(message.bytes!, 'byte')} from rank ${message.peer} with tag ${message.tag}${on(message)}`;
    return difference ? `    nearly matched: ${what}; only the ${difference} differs` : `    not received: ${what}`;
  });
}

function remedyFor(all: readonly Testimony[], cycle: readonly number[] | undefined): string {
  const waits = all.flatMap((testimony) => testimony.waits);
  if (all.some(({ messages, waits }) => messages.some((message) => waits.some((wait) => nearMiss(message, wait))))) {
    return 'Make the receive and the message that nearly matched agree.';
  }
  if (cycle === undefined && all.some(hasFinished))
    return 'Have the ranks that finished make the matching calls first.';
  if (waits.some(({ kind }) => kind === 'collective')) {
    return 'Make the same collective calls on every rank, in the same order and with the same root.';
  }
  return cycle
    ? 'Reorder the calls of one of these ranks, or use sendrecv or nonblocking calls.'
    : 'Give every send a receive, and every receive a send.';
}

export function describeDeadlock(all: readonly Testimony[]): Finding {
  const isIn = (rank: number, { comm, call, tag }: Wait): boolean =>
    all[rank].waits.some(
      (other) => other.kind === 'collective' && other.comm?.id === comm?.id && other.tag === tag && other.call === call,
    );
  const awaited = (wait: Wait): readonly number[] =>
    wait.kind === 'collective' ? wait.others.filter((rank) => !isIn(rank, wait)) : wait.others;
  const cycle = findCycle(all.length, (rank) => all[rank].waits.flatMap(awaited));

  // Ranks that say the same share a line.
  const order = [...new Set([...(cycle ?? []), ...all.keys()])];
  const sayings = new Map<string, number[]>();
  for (const rank of order) {
    const { call, line, waits, unlisted } = all[rank];
    const wants = waits
      .filter(({ kind, origin }) => kind !== 'other' || origin)
      .map((wait) => describeWait(wait, awaited(wait)));
    if (unlisted > 0) wants.push(`${unlisted} more`);
    const state = hasFinished(all[rank])
      ? `finished${at(line)}`
      : `in ${call}${at(line)}${wants.length > 0 ? `, waiting for ${wants.join(', and ')}` : ''}`;
    const saying = [state, ...describeMessages(all[rank])].join('\n');
    sayings.set(saying, [...(sayings.get(saying) ?? []), rank]);
  }
  const lines = ['Deadlock: every rank waits or has finished, and no message is under way.'];
  if (cycle) lines.push(`  Wait cycle: ${[...cycle, cycle[0]].map(rankName).join(' -> ')}`);
  for (const [saying, ranks] of sayings) lines.push(`  ${listRanks(ranks)}: ${saying}`);
  return {
    check: 'deadlock',
    severity: 'error',
    problem: lines.join('\n'),
    remedy: remedyFor(all, cycle),
    places: order.map((rank) => ({ rank, call: all[rank].call, line: all[rank].line })),
  };
}
