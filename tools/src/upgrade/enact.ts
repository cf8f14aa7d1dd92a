/** Sends a checked runtime to the chain, and waits until it runs. */
import type { ApiPromise } from '@polkadot/api';
import type { KeyringPair } from '@polkadot/keyring/types';
import type { Option } from '@polkadot/types';
import type { AccountId, DispatchError, DispatchResult, Event } from '@polkadot/types/interfaces';
import { compactFromU8aLim, hexToU8a, stringToHex, u8aToHex } from '@polkadot/util';
import { blake2AsHex } from '@polkadot/util-crypto';
import { errorName, findEvent, key, type Transaction, until } from 'tollfree';
import { Failure } from './failure.js';

/** A node builds no longer block, though the runtime would accept one. */
const AUTHORED_BYTES = 4 << 20;

/** More than a block's header and inherents, and the transaction around the code. */
const OVERHEAD_BYTES = 16 << 10;

/** How many blocks may pass until the new runtime's first one is final. */
const PATIENCE_BLOCKS = 100;

/** Whether governance has authorised exactly this code. */
export async function isAuthorised(api: ApiPromise, code: Uint8Array): Promise<boolean> {
  const authorised = (await api.query.system.authorizedUpgrade()).toJSON();
  return (authorised as { codeHash: string } | null)?.codeHash === blake2AsHex(code);
}

/** Why no block could carry the code, if that is so. */
export function oversize(api: ApiPromise, code: Uint8Array): string[] {
  const { max } = api.consts.system.blockLength.toJSON() as { max: { operational: number } };
  const room = Math.min(max.operational, AUTHORED_BYTES) - OVERHEAD_BYTES;
  return code.length <= room
    ? []
    : [`It has ${code.length} bytes, and a block has room for ${room}; use the compressed file.`];
}

/** Throws unless `signer` is the chain's sudo key. */
export async function checkSudo(api: ApiPromise, signer: KeyringPair | undefined): Promise<void> {
  const sudo = (await api.query.sudo?.key<Option<AccountId>>())?.unwrapOr(undefined);
  const otherwise = 'have governance authorise the file with the call from --print-call';
  if (!sudo) throw new Failure('key', `The chain has no sudo key; ${otherwise}.`);
  if (signer && sudo.eq(signer.addressRaw)) return;
  const given = signer ? `${signer.address} is not the sudo key` : 'No key was given';
  const how = sudo.eq(key('//Alice').addressRaw) ? '--suri //Alice' : '--key-file';
  throw new Failure('key', `${given}; give that of ${sudo} with ${how}, or ${otherwise}.`);
}

/** Hands a transaction to the pool, and gives its events once it is in a block. */
function include(transaction: Transaction): Promise<Event[]> {
  return new Promise((resolve, reject) => {
    const refuse = (why: string): void =>
      reject(new Failure('refused', `The node did not take the upgrade: ${why}.`));
    transaction
      .send(({ isCompleted, isError, status, events, internalError }) => {
        if (internalError) reject(internalError);
        else if (isError) refuse(`the pool reports ${status.type}`);
        else if (isCompleted) resolve(events.map(({ event }) => event));
      })
      .catch((error: Error) => refuse(error.message));
  });
}

/** Both `sudo` and `applyAuthorizedUpgrade` succeed when the runtime turns the code down. */
function failureIn(events: Event[]): DispatchError | undefined {
  const inner = findEvent(events, 'sudo.Sudid')?.data[0] as DispatchResult | undefined;
  if (inner?.isErr) return inner.asErr;
  return (findEvent(events, 'system.RejectedInvalidAuthorizedUpgrade')?.data[1] ??
    findEvent(events, 'system.ExtrinsicFailed')?.data[0]) as DispatchError | undefined;
}

/**
 * Sets the chain's code, through `sudo` or, without a key, as governance has authorised. Throws
 * unless the code changed.
 */
export async function setCode(
  api: ApiPromise,
  code: Uint8Array,
  sudo?: KeyringPair,
): Promise<void> {
  // As bytes, polkadot.js would take the start of the code for its length.
  const hex = u8aToHex(code);
  const transaction = sudo
    ? await api.tx.sudo
        .sudo(api.tx.system.setCode(hex))
        .signAsync(sudo, { nonce: await api.rpc.system.accountNextIndex(sudo.address) })
    : api.tx.system.applyAuthorizedUpgrade(hex);
  // polkadot.js may already have the new runtime's types when it decodes the old one's events.
  const isSet = async (): Promise<boolean> =>
    (await api.rpc.state.getStorageHash(stringToHex(':code'))).eq(blake2AsHex(code));
  const events = await include(transaction).catch(async (error: unknown) => {
    if (!(await isSet())) throw error;
  });
  if (!events || findEvent(events, 'system.CodeUpdated') || (await isSet())) return;
  const error = failureIn(events);
  const cause = error ? errorName(api, error) : 'no error';
  throw new Failure('failed', `The chain turned the file down with ${cause}, and runs as before.`);
}

/**
 * Waits for a final block that this version has made, and gives its number. The state has the new
 * code one block earlier, but only now have the migrations run.
 */
export async function untilRunning(api: ApiPromise, specVersion: number): Promise<number> {
  const storageKey = api.query.system.lastRuntimeUpgrade.key();
  const probe = async (): Promise<number | false> => {
    const hash = await api.rpc.chain.getFinalizedHead();
    // Undecoded, since polkadot.js mixes up the two runtimes' types. The version comes first.
    const last = (await api.rpc('state_getStorage', storageKey, hash.toHex())) as string | null;
    const runs = last !== null && compactFromU8aLim(hexToU8a(last))[1] >= specVersion;
    return runs && (await api.rpc.chain.getHeader(hash)).number.toNumber();
  };
  return until(api, 'finality', probe, PATIENCE_BLOCKS).catch((error: Error) => {
    throw new Failure('unreachable', `${error.message}; check the validators.`);
  });
}
