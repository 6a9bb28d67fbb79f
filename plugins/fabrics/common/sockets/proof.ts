// How two ranks prove to each other that they belong to the job.
//
//   listener: challenge  (mark, nonce)
//   caller:   response   (mark, rank, nonce, HMAC)
//   listener: welcome    (HMAC)
//
// The HMACs cover both ranks, both nonces and the speaker's role. Their key is the job's secret, joined with a secret
// of the pair that each end derives by ECDH. A launcher may pass the first in clear; the second never travels.
import type * as Crypto from 'node:crypto';
import { createRequire } from 'node:module';

/** The protocol's name and version. */
const MARK = Buffer.from('tsmpi\0\0\x01', 'latin1');
const NONCE_BYTES = 16;
const MAC_BYTES = 32;
const CLAIM_BYTES = MARK.length + 4 + NONCE_BYTES;

export const CHALLENGE_BYTES = MARK.length + NONCE_BYTES;
export const RESPONSE_BYTES = CLAIM_BYTES + MAC_BYTES;
export const WELCOME_BYTES = MAC_BYTES;

let loaded: typeof Crypto | undefined;

/** It takes milliseconds to load, which a job without a network should not pay. */
export function crypto(): typeof Crypto {
  return (loaded ??= createRequire(import.meta.url)('node:crypto') as typeof Crypto);
}

/** Whether the first bytes of a challenge or a response, however few, could be ours. */
export function bearsMark(bytes: Buffer): boolean {
  const length = Math.min(bytes.length, MARK.length);
  return MARK.compare(bytes, 0, length, 0, length) === 0;
}

export function newChallenge(): Buffer {
  return Buffer.concat([MARK, crypto().randomBytes(NONCE_BYTES)]);
}

/** One rank's keys. */
export class Credentials {
  readonly publicKey: string;
  /** The public key of each rank, once the launcher has passed them round. */
  publicKeys: readonly string[] = [];
  private readonly pair = crypto().createECDH('prime256v1');
  private readonly secrets = new Map<number, Buffer>();

  constructor(
    private readonly rank: number,
    private readonly jobSecret: Uint8Array,
  ) {
    this.publicKey = this.pair.generateKeys('base64', 'compressed');
  }

  /** Answers a peer's challenge, and gives the check of its welcome. */
  respond(peer: number, challenge: Buffer): { response: Buffer; isWelcome(bytes: Buffer): boolean } {
    const claim = Buffer.concat([MARK, Buffer.alloc(4), crypto().randomBytes(NONCE_BYTES)]);
    claim.writeUInt32LE(this.rank, MARK.length);
    return {
      response: Buffer.concat([claim, this.sign(peer, `call ${peer}`, challenge, claim)]),
      isWelcome: (bytes) => crypto().timingSafeEqual(bytes, this.sign(peer, `welcome ${peer}`, challenge, claim)),
    };
  }

  /** Says which rank made a response, and gives its welcome; undefined if no rank of the job did. */
  verify(challenge: Buffer, response: Buffer): { peer: number; welcome: Buffer } | undefined {
    const claim = response.subarray(0, CLAIM_BYTES);
    const peer = claim.readUInt32LE(MARK.length);
    if (peer === this.rank || peer >= this.publicKeys.length) return undefined;
    const expected = this.sign(peer, `call ${this.rank}`, challenge, claim);
    if (!crypto().timingSafeEqual(response.subarray(CLAIM_BYTES), expected)) return undefined;
    return { peer, welcome: this.sign(peer, `welcome ${this.rank}`, challenge, claim) };
  }

  private sign(peer: number, role: string, challenge: Buffer, claim: Buffer): Buffer {
    let secret = this.secrets.get(peer);
    if (secret === undefined) {
      secret = Buffer.concat([this.jobSecret, this.pair.computeSecret(this.publicKeys[peer], 'base64')]);
      this.secrets.set(peer, secret);
    }
    return crypto().createHmac('sha256', secret).update(challenge).update(claim).update(role).digest();
  }
}
