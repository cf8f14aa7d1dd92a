/** Describes a runtime by its metadata. */
import type { ApiPromise } from '@polkadot/api';
import { Metadata, TypeRegistry } from '@polkadot/types';
import type {
  MetadataV15,
  PalletMetadataV15,
  RuntimeApiMetadataV15,
  StorageEntryMetadataV14,
} from '@polkadot/types/interfaces';
import { compactStripLength, hexToU8a, u8aConcat, u8aEq, u8aToHex } from '@polkadot/util';
import type { HexString } from '@polkadot/util/types';
import { blake2AsHex, xxhashAsU8a } from '@polkadot/util-crypto';
import type { Facts } from './facts.js';
import { record, TypeTable } from './type-table.js';

/** What a program can rely on in a runtime. `docs/compatibility.md` explains the facts. */
export type RuntimeInterface = Facts;

/** The versions that metadata does not hold. One that is left out counts as unchanged. */
export interface Versions {
  /** Each pallet's storage version, by the pallet's name. */
  storage?: Record<string, number>;
  /** The `apis` of the runtime's version: ids in hex, with their versions. */
  apis?: [id: string, version: number][];
}

/** `meta`, and the version. */
const HEADER = u8aConcat('meta', [15]);

function decode(metadata: Uint8Array): MetadataV15 {
  if (!u8aEq(metadata.subarray(0, HEADER.length), HEADER)) {
    throw new Error('Expected metadata of version 15, starting with "meta".');
  }
  return new Metadata(new TypeRegistry(), metadata).asV15;
}

/** The interface in SCALE-encoded metadata of version 15. */
export function describeRuntime(metadata: Uint8Array, versions: Versions = {}): RuntimeInterface {
  const { lookup, pallets, extrinsic, apis } = decode(metadata);
  const types = new TypeTable(lookup);
  for (const { name, calls, events, errors } of pallets) {
    if (calls.isSome) types.reserve(calls.unwrap().type, `Call<${name}>`);
    if (events.isSome) types.reserve(events.unwrap().type, `Event<${name}>`);
    if (errors.isSome) types.reserve(errors.unwrap().type, `Error<${name}>`);
  }
  const ourPalletsFirst = [...pallets].sort((a, b) => b.index.cmp(a.index));
  const ofPallets = ourPalletsFirst.map((pallet) => describePallet(pallet, types, versions));
  const byName = [...apis].sort((a, b) => (`${a.name}` < `${b.name}` ? -1 : 1));
  return Object.assign(
    describeTransactions(extrinsic, types),
    ...ofPallets.reverse(),
    ...byName.map((api) => describeApi(api, types, versions)),
    types.definitions,
  );
}

/** The interface of a running chain, with the storage versions that its state holds. */
export async function describeChain(api: ApiPromise): Promise<RuntimeInterface> {
  const block = await api.rpc.chain.getBlockHash();
  const answer = await api.rpc.state.call.raw<HexString>(
    'Metadata_metadata_at_version',
    '0x0f000000',
    block,
  );
  const [, metadata] = compactStripLength(hexToU8a(answer.toString()).subarray(1));
  const storage: Record<string, number> = {};
  for (const { name } of api.runtimeMetadata.asLatest.pallets) {
    const key = [name.toString(), ':__STORAGE_VERSION__:'].map((it) => xxhashAsU8a(it, 128));
    const stored = await api.rpc.state.getStorage.raw(u8aToHex(u8aConcat(...key)), block);
    const [low = 0, high = 0] = hexToU8a(stored?.toString());
    storage[name.toString()] = low + 256 * high;
  }
  const { apis } = await api.rpc.state.getRuntimeVersion(block);
  return describeRuntime(metadata, { storage, apis: apis.toJSON() as [string, number][] });
}

/** An extension that adds no bytes to a transaction or its signature is nothing to a signer. */
function describeTransactions(extrinsic: MetadataV15['extrinsic'], types: TypeTable): Facts {
  types.scope = 'Transaction';
  const data = (part: 'type' | 'additionalSigned'): string =>
    record(
      extrinsic.signedExtensions
        .filter((extension) => !types.isEmpty(extension[part]))
        .map((extension) => [extension.identifier.toString(), types.text(extension[part])]),
    );
  return {
    'format transaction': `${extrinsic.version}`,
    'transaction address': types.text(extrinsic.addressType),
    'transaction signature': types.text(extrinsic.signatureType),
    'transaction extensions': data('type'),
    'transaction implicit': data('additionalSigned'),
  };
}

function describePallet(pallet: PalletMetadataV15, types: TypeTable, versions: Versions): Facts {
  const name = (types.scope = pallet.name.toString());
  const facts: Facts = { [`pallet ${name}`]: `${pallet.index}` };
  const version = versions.storage?.[name];
  if (version !== undefined) facts[`storage-version ${name}`] = `${version}`;
  const enums = { call: pallet.calls, event: pallet.events, error: pallet.errors };
  for (const [kind, listed] of Object.entries(enums)) {
    if (listed.isNone) continue;
    Object.assign(facts, types.variants(`${kind} ${name}`, listed.unwrap().type));
  }
  for (const constant of pallet.constants) {
    facts[`constant ${name}.${constant.name}`] = types.text(constant.type);
  }
  if (pallet.storage.isSome) {
    const { prefix, items } = pallet.storage.unwrap();
    for (const item of items) facts[`storage ${prefix}.${item.name}`] = storageLayout(item, types);
  }
  return facts;
}

function storageLayout({ type, modifier }: StorageEntryMetadataV14, types: TypeTable): string {
  const stored = types.text(type.isMap ? type.asMap.value : type.asPlain);
  const value = modifier.isOptional ? `Optional<${stored}>` : stored;
  if (!type.isMap) return value;
  const hashers = type.asMap.hashers.map((hasher) => hasher.type).join('_');
  return record([
    ['key', `${hashers}<${types.text(type.asMap.key)}>`],
    ['value', value],
  ]);
}

function describeApi(api: RuntimeApiMetadataV15, types: TypeTable, versions: Versions): Facts {
  const name = (types.scope = api.name.toString());
  const version = versions.apis?.find(([id]) => id === blake2AsHex(name, 64))?.[1];
  const facts: Facts = version === undefined ? {} : { [`api-version ${name}`]: `${version}` };
  for (const { name: method, inputs, output } of api.methods) {
    facts[`api ${name}.${method}`] = record([
      ['takes', record(inputs.map((input) => [input.name.toString(), types.text(input.type)]))],
      ['gives', types.text(output)],
    ]);
  }
  return facts;
}
