/** Receipts: the twin of the reputation pallet's `format::receipt`. */
import type { ApiPromise } from '@polkadot/api';
import type { KeyringPair } from '@polkadot/keyring/types';
import { bnToU8a, compactAddLength, stringToU8a, u8aConcat, u8aToHex } from '@polkadot/util';
import type { HexString } from '@polkadot/util/types';
import { randomAsHex } from '@polkadot/util-crypto';
import { type Content, contentOf, u64 } from './content.js';

export interface Request {
  url: string;
  /** Both ends are included, as in HTTP's `Range` header. */
  range: { first: number; last: number } | null;
}

export interface Receipt {
  chain: HexString;
  agent: HexString;
  client: HexString;
  request: Request;
  status: number;
  content: Content;
  block: number;
  nonce: HexString;
}

/** The argument of `reputation.openCheck`. The signature is a `MultiSignature` in SCALE. */
export interface SignedReceipt {
  receipt: Receipt;
  signature: HexString;
}

/** The bytes that an agent signs. */
export function receiptPayload(receipt: Receipt): Uint8Array {
  const { url, range } = receipt.request;
  return u8aConcat(
    stringToU8a('tollfree/receipt/v1'),
    receipt.chain,
    receipt.agent,
    receipt.client,
    compactAddLength(stringToU8a(url)),
    range ? u8aConcat([1], u64(range.first), u64(range.last)) : [0],
    bnToU8a(receipt.status, { bitLength: 16 }),
    u64(receipt.content.length),
    receipt.content.root,
    bnToU8a(receipt.block, { bitLength: 32 }),
    receipt.nonce,
  );
}

export function signReceipt(agent: KeyringPair, receipt: Receipt): SignedReceipt {
  return { receipt, signature: u8aToHex(agent.sign(receiptPayload(receipt), { withType: true })) };
}

/** An agent's receipt, dated at the best block, for delivering `body` to a client. */
export async function issueReceipt(
  api: ApiPromise,
  agent: KeyringPair,
  client: KeyringPair,
  request: Request,
  body: Uint8Array,
): Promise<SignedReceipt> {
  return signReceipt(agent, {
    chain: api.genesisHash.toHex(),
    agent: u8aToHex(agent.addressRaw),
    client: u8aToHex(client.addressRaw),
    request,
    status: request.range ? 206 : 200,
    content: contentOf(body),
    block: (await api.rpc.chain.getHeader()).number.toNumber(),
    nonce: randomAsHex(16),
  });
}
