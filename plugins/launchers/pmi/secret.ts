// The job's secret under PMI. Rank 0 draws a seed, which reaches the others through the launcher's store, as readable
// as that is. With a private file the secret is an HMAC of the seed under the file, which never travels.
import type * as Crypto from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { MpiError } from '../../../core/index.js';

const SHORTEST_FILE = 16;
const LONGEST_FILE = 65536;
const MAKE_ONE = 'Make one that all hosts can read: (umask 077; head -c 32 /dev/urandom > FILE).';

/** What rank 0 publishes. `proof` shows the others whether they have the same file. */
export interface Seed {
  readonly seed: string;
  readonly proof: string;
}

const crypto = (): typeof Crypto => createRequire(import.meta.url)('node:crypto');

const derive = (key: Buffer, purpose: string, seed: string): Buffer =>
  crypto().createHmac('sha256', key).update(`${purpose} ${seed}`).digest();

function refuse(problem: string, remedy: string): never {
  throw new MpiError('MPI_ERR_ARG', problem, remedy, { call: 'init' });
}

/** The contents of the private file; empty if there is none. */
export function readKey(path: string): Buffer {
  if (path === '') return Buffer.alloc(0);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) refuse(`There is no secret file ${path}.`, MAKE_ONE);
  if (stats.mode & 0o077) refuse(`Other users have access to the secret file ${path}.`, 'Run chmod 600 on it.');
  if (stats.size < SHORTEST_FILE || stats.size > LONGEST_FILE) {
    refuse(`The secret file ${path} has ${stats.size} bytes, not ${SHORTEST_FILE} to ${LONGEST_FILE}.`, MAKE_ONE);
  }
  return readFileSync(path);
}

export function drawSeed(key: Buffer): Seed {
  const seed = crypto().randomBytes(32).toString('base64url');
  return { seed, proof: derive(key, 'proof', seed).toString('base64url') };
}

export function secretOf(key: Buffer, { seed, proof }: Seed): Uint8Array {
  if (derive(key, 'proof', seed).toString('base64url') !== proof) {
    refuse("This rank's secret file differs from that of rank 0.", 'Give all ranks the same pmi.secretFile.');
  }
  return new Uint8Array(derive(key, 'secret', seed));
}
