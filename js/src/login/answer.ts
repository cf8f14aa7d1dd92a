/** How a client shows a service that it holds an account's live login key. */
import type { ApiPromise } from '@polkadot/api';
import { compactAddLength, stringToU8a, u8aConcat } from '@polkadot/util';
import { decodeAddress, ed25519Sign, ed25519Verify } from '@polkadot/util-crypto';
import type { Keypair } from '@polkadot/util-crypto/types';
import { liveLogin } from './gate.js';

export interface Question {
  account: string;
  /** The address at which the client reached the service. */
  service: string;
  /** Random text that the service uses once. */
  challenge: string;
}

/**
 * The bytes to sign. They name the account because anyone can register another's public key, and
 * the service so that one service cannot pass on another's challenge.
 */
function message(api: ApiPromise, { account, service, challenge }: Question): Uint8Array {
  const texts = [service, challenge].map((text) => compactAddLength(stringToU8a(text)));
  const domain = stringToU8a('tollfree/answer/1');
  return u8aConcat(domain, api.genesisHash, decodeAddress(account), ...texts);
}

/** The client's side. `tollfree answer` does the same. */
export function answer(api: ApiPromise, question: Question, loginKey: Keypair): Uint8Array {
  return ed25519Sign(message(api, question), loginKey);
}

/** The service's side: whether the signature is by the key that is live on the chain now. */
export async function isAnswer(
  api: ApiPromise,
  question: Question,
  signature: Uint8Array,
): Promise<boolean> {
  const login = await liveLogin(api, question.account);
  if (!login || signature.length !== 64) return false;
  return ed25519Verify(message(api, question), signature, login.key);
}
