/** A small runtime that tests can change, and its encoding as real metadata. */
import { TypeRegistry } from '@polkadot/types';
import { u8aConcat } from '@polkadot/util';
import { blake2AsHex } from '@polkadot/util-crypto';
import { describeRuntime } from 'tollfree-tools/interface/index';

/** A primitive, the name of an entry of `types`, or `Vec X`, `Compact X` or `Array X 4`. */
type Type = string;
/** An unnamed field has the name ''. */
type Fields = [name: string, type: Type][];
type Variants = Record<string, [index: number, ...fields: Fields]>;
type Definition = { fields: Fields; generic?: boolean } | { variants: Variants };

interface Pallet {
  index: number;
  version?: number;
  calls: Variants;
  events: Variants;
  errors: Variants;
  constants: Record<string, { type: Type; value: string }>;
  storage: Record<string, { value: Type; key?: Type; hasher?: string; optional?: boolean }>;
}

export const emptyPallet = (index: number): Pallet => ({
  index,
  version: 1,
  calls: {},
  events: {},
  errors: {},
  constants: {},
  storage: {},
});

export function example() {
  const policy: Fields = [
    ['quota', 'U32'],
    ['limit', 'U32'],
    ['window', 'Window'],
  ];
  const window: Variants = { Fixed: [0, ['', 'U32']], Sliding: [1, ['', 'U32']] };
  const record: Fields = [
    ['used', 'U32'],
    ['state', 'State'],
  ];
  const state: Variants = { Active: [0], Suspended: [1] };
  const status: Fields = [['left', 'U32']];
  const tree: Variants = { Leaf: [0, ['', 'U8']], Branch: [1, ['', 'Vec Tree']] };
  const club: Pallet = {
    index: 30,
    version: 1,
    calls: {
      admit: [0, ['who', 'Array U8 32'], ['policy', 'Policy']],
      plant: [1, ['tree', 'Tree'], ['nest', 'Nest']],
      batch: [2, ['calls', 'Vec RuntimeCall']],
    },
    events: { Admitted: [0, ['who', 'Array U8 32']] },
    errors: { Full: [0], Unknown: [1] },
    constants: { Capacity: { type: 'U32', value: '0x01000000' } },
    storage: { Records: { key: 'U64', value: 'Record' }, Log: { value: 'Vec RuntimeEvent' } },
  };
  return {
    policy,
    window,
    record,
    state,
    status,
    tree,
    club,
    /** These change nothing but the ids and the Rust paths. */
    padding: 0,
    rustName: (name: string) => name,
    types: {
      Policy: { fields: policy },
      Window: { variants: window },
      Record: { fields: record },
      State: { variants: state },
      Status: { fields: status },
      Tree: { variants: tree },
      Nest: { fields: [['', 'Vec Nest']], generic: true },
      Bounded: { fields: [['', 'Vec RuntimeCall']], generic: true },
      Count: { fields: [['', 'U32']] },
      Nothing: { fields: [] },
    } as Record<string, Definition>,
    pallets: { Club: club } as Record<string, Pallet>,
    extensions: [
      { name: 'CheckNonce', sent: 'Compact U32', implicit: 'Nothing' },
      { name: 'CheckGenesis', sent: 'Nothing', implicit: 'Array U8 32' },
      { name: 'Tip', sent: 'Compact U128', implicit: 'Nothing' },
    ],
    apiVersion: 2,
    methods: { status: { inputs: [['who', 'U64']], output: 'Status' } } as Record<
      string,
      { inputs: Fields; output: Type }
    >,
  };
}

export type Runtime = ReturnType<typeof example>;

const registry = new TypeRegistry();

export function encode(runtime: Runtime): Uint8Array {
  const definitions = { ...runtime.types };
  const outer = { Call: {} as Variants, Event: {} as Variants };
  for (const [name, { index, calls, events, errors }] of Object.entries(runtime.pallets)) {
    definitions[`${name}Call`] = { variants: calls };
    definitions[`${name}Event`] = { variants: events };
    definitions[`${name}Error`] = { variants: errors };
    outer.Call[name] = [index, ['', `${name}Call`]];
    outer.Event[name] = [index, ['', `${name}Event`]];
  }
  definitions.RuntimeCall = { variants: outer.Call };
  definitions.RuntimeEvent = { variants: outer.Event };

  const ids = new Map<Type, number>();
  const types: object[] = [];
  const fields = (list: Fields) => list.map(([name, of]) => ({ name: name || null, type: id(of) }));
  const siType = (type: Type): object => {
    const [head, inner, len] = type.split(' ');
    if (head === 'Vec') return { def: { Sequence: { type: id(inner) } } };
    if (head === 'Compact') return { def: { Compact: { type: id(inner) } } };
    if (head === 'Array') return { def: { Array: { len: Number(len), type: id(inner) } } };
    const [found, path] = [definitions[type], ['pallet_club', runtime.rustName(type)]];
    if (!found) return { def: { Primitive: type } };
    if ('fields' in found) {
      const params = found.generic ? [{ name: 'T', type: null }] : [];
      return { path, params, def: { Composite: { fields: fields(found.fields) } } };
    }
    const variants = Object.entries(found.variants).map(([name, [index, ...held]]) => ({
      name,
      index,
      fields: fields(held),
    }));
    return { path, def: { Variant: { variants } } };
  };
  const id = (type: Type): number => {
    if (!ids.has(type)) {
      const at = ids.size;
      ids.set(type, at);
      types[at] = { id: at, type: siType(type) };
    }
    return ids.get(type)!;
  };
  for (let n = 0; n < runtime.padding; n++) id(`Array U16 ${n}`);

  const pallets = Object.entries(runtime.pallets).map(([name, pallet]) => ({
    name,
    index: pallet.index,
    calls: { type: id(`${name}Call`) },
    events: { type: id(`${name}Event`) },
    errors: { type: id(`${name}Error`) },
    constants: Object.entries(pallet.constants).map(([name, { type, value }]) => ({
      name,
      type: id(type),
      value,
    })),
    storage: {
      prefix: name,
      items: Object.entries(pallet.storage).map(([name, { key, value, hasher, optional }]) => ({
        name,
        modifier: optional ? 'Optional' : 'Default',
        type: key
          ? { Map: { hashers: [hasher ?? 'Twox64Concat'], key: id(key), value: id(value) } }
          : { Plain: id(value) },
      })),
    },
  }));
  const signedExtensions = runtime.extensions.map(({ name, sent, implicit }) => ({
    identifier: name,
    type: id(sent),
    additionalSigned: id(implicit),
  }));
  const extrinsic = {
    version: 4,
    addressType: id('Array U8 32'),
    signatureType: id('Array U8 64'),
    callType: id('RuntimeCall'),
    signedExtensions,
  };
  const methods = Object.entries(runtime.methods).map(([name, { inputs, output }]) => ({
    name,
    inputs: fields(inputs),
    output: id(output),
  }));
  const metadata = { lookup: { types }, pallets, extrinsic, apis: [{ name: 'ClubApi', methods }] };
  return u8aConcat('meta', [15], registry.createType('MetadataV15', metadata).toU8a());
}

export function interfaceOf(runtime: Runtime) {
  const versioned = Object.entries(runtime.pallets).filter(([, it]) => it.version !== undefined);
  return describeRuntime(encode(runtime), {
    storage: Object.fromEntries(versioned.map(([name, { version }]) => [name, version!])),
    apis: [[blake2AsHex('ClubApi', 64), runtime.apiVersion]],
  });
}
