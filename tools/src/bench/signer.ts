/** Signs transactions by the hundred thousand, for which polkadot.js is far too slow. */
import { generateKeyPairSync, type KeyObject, sign } from 'node:crypto';
import type { ApiPromise } from '@polkadot/api';
import { compactToU8a } from '@polkadot/util';
import type { HexString } from '@polkadot/util/types';
import { blake2AsU8a } from '@polkadot/util-crypto';

/** Long enough for any run, and short enough to be free. */
const ERA_BLOCKS = 1024;

/** A longer payload is signed as its hash. */
const MAX_PLAIN_PAYLOAD = 256;

/** A signed v4 transaction, from an account given by its id. */
const PREAMBLE = Buffer.of(0x84, 0);
const ED25519 = Buffer.of(0);
const NO_TIP = compactToU8a(0);

/** A new ed25519 key. Unlike sr25519, Node.js signs with it natively. */
export class Account {
  readonly id: HexString;
  readonly publicKey: Buffer;
  readonly privateKey: KeyObject;

  constructor() {
    const { publicKey, privateKey } = generateKeyPairSync('ed25519');
    this.publicKey = publicKey.export({ format: 'der', type: 'spki' }).subarray(-32);
    this.privateKey = privateKey;
    this.id = `0x${this.publicKey.toString('hex')}`;
  }
}

export function accounts(count: number): Account[] {
  return Array.from({ length: count }, () => new Account());
}

/** Makes the bytes that a wallet would send for an encoded call: mortal, and without a tip. */
export type Signer = (account: Account, nonce: number, call: Uint8Array) => HexString;

/** A signer whose transactions are valid from the best block on, or from the one with `hash`. */
export async function signerFor(api: ApiPromise, hash?: string): Promise<Signer> {
  const birth = await api.rpc.chain.getHeader(hash ?? (await api.rpc.chain.getBlockHash()));
  const mortality = { current: birth.number.toNumber(), period: ERA_BLOCKS };
  const era = api.createType('ExtrinsicEra', mortality).toU8a();
  const { specVersion, transactionVersion } = api.runtimeVersion;
  const implicit = Buffer.concat(
    [specVersion, transactionVersion, api.genesisHash, birth.hash].map((part) => part.toU8a()),
  );
  return ({ publicKey, privateKey }, nonce, call) => {
    const extra = [era, compactToU8a(nonce), NO_TIP];
    const payload = Buffer.concat([call, ...extra, implicit]);
    const message = payload.length > MAX_PLAIN_PAYLOAD ? blake2AsU8a(payload) : payload;
    const signature = sign(null, message, privateKey);
    const body = Buffer.concat([PREAMBLE, publicKey, ED25519, signature, ...extra, call]);
    return `0x${Buffer.concat([compactToU8a(body.length), body]).toString('hex')}`;
  };
}

/** The id of the account that signed an encoded transaction, or nothing for an inherent. */
export function senderOf(transaction: HexString): HexString | undefined {
  // The lowest two bits of a compact length say whether it takes 1, 2 or 4 bytes.
  const body = transaction.slice(2 + 2 * 2 ** (parseInt(transaction[3], 16) & 3));
  return body.startsWith('8400') ? `0x${body.slice(4, 4 + 64)}` : undefined;
}
