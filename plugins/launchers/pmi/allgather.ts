// Gives every rank the text of each, through PMI's key-value store.
//
// If all ranks fetched all texts, that would take p² requests. Here only rank 0 fetches them. It publishes them
// compressed, which removes what they have in common, and the others fetch that in pieces of about 1 KiB.
import { createRequire } from 'node:module';
import type * as Zlib from 'node:zlib';
import type { PmiClient } from './client.js';

/** Ends every piece of a value but the last. It is no character of base64url. */
const MORE = '+';

const zlib = (): typeof Zlib => createRequire(import.meta.url)('node:zlib');

function publish(client: PmiClient, name: string, value: unknown): void {
  const text = zlib().deflateRawSync(JSON.stringify(value)).toString('base64url');
  const length = client.valueLength - MORE.length;
  for (let at = 0; at < text.length; at += length) {
    const ending = at + length < text.length ? MORE : '';
    client.put(`${name}-${(at / length).toString(36)}`, text.slice(at, at + length) + ending);
  }
}

function fetch<T>(client: PmiClient, name: string): T {
  const pieces: string[] = [];
  do pieces.push(client.get(`${name}-${pieces.length.toString(36)}`));
  while (pieces.at(-1)!.endsWith(MORE));
  const bytes = Buffer.from(pieces.join('').replaceAll(MORE, ''), 'base64url');
  return JSON.parse(zlib().inflateRawSync(bytes).toString());
}

/** `round` differs from call to call, since a key can be put only once. */
export function allgather<T>(client: PmiClient, rank: number, size: number, round: number, own: T): T[] {
  const nameOf = (peer: number): string => `ts${round.toString(36)}-${peer.toString(36)}`;
  if (rank > 0) publish(client, nameOf(rank), own);
  client.barrier();
  if (rank > 0) {
    client.barrier();
    return fetch(client, nameOf(0));
  }
  const all = Array.from({ length: size }, (_, peer) => (peer === 0 ? own : fetch<T>(client, nameOf(peer))));
  publish(client, nameOf(0), all);
  client.barrier();
  return all;
}
