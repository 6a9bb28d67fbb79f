// What a program has started or opened, it must end before it finalizes.
import type { Finding, FindingPlace } from '../../common/finding.js';
import { rankName, tagName } from '../../common/words.js';
import type { RecvEntry, SendEntry } from '../entries.js';
import { error, warning } from './verdict.js';

export function leftRequest(at: FindingPlace): Finding {
  const problem = `Rank ${at.rank} never learnt whether its ${at.call} completed.`;
  return warning('request-left', [at], problem, 'Wait for the request, or await it.');
}

export function leftReceive({ at, peer, tag }: RecvEntry): Finding {
  const problem = `Rank ${at.rank} ends with a receive from ${rankName(peer)} with ${tagName(tag)} that nothing has matched.`;
  return error('request-left', [at], problem, 'Wait for it, or cancel it and then wait.');
}

export function leftMessage({ at, peer, tag, signature }: SendEntry): Finding | undefined {
  if (signature === undefined) return undefined;
  const problem = `Rank ${peer} never received the message with tag ${tag} that rank ${at.rank} sent.`;
  return error('message-left', [at], problem, 'Receive it, or do not send it.');
}

export function leftClaim(at: FindingPlace): Finding {
  return error('message-left', [at], `Rank ${at.rank} never received a message that it set aside.`, 'Call its recv.');
}

export function leftWindow(at: FindingPlace): Finding {
  return warning('window-left', [at], `Rank ${at.rank} never freed a window.`, 'Call free, or declare it with using.');
}

export function leftFile(at: FindingPlace, path: string): Finding {
  const problem = `Rank ${at.rank} never closed ${JSON.stringify(path)}.`;
  return warning('file-left', [at], problem, 'Call close, or declare it with using.');
}
