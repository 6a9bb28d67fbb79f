// Phrases that the tools' reports share.
import { ANY_SOURCE, ANY_TAG } from '../../../core/index.js';
import { shorten } from './source-line.js';

/** ` at file:line:column`, or nothing if the line is unknown. */
export const at = (line: string | undefined): string => (line === undefined ? '' : ` at ${shorten(line)}`);

export const rankName = (peer: number): string => (peer === ANY_SOURCE ? 'any rank' : `rank ${peer}`);

export const tagName = (tag: number): string => (tag === ANY_TAG ? 'any tag' : `tag ${tag}`);

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
