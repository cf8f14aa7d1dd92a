/** Writes the types of a runtime's metadata as text, with no type ids and no Rust paths. */
import type { PortableRegistry } from '@polkadot/types';
import type { SiField, SiLookupTypeId, SiType, SiVariant } from '@polkadot/types/interfaces';
import type { Facts } from './facts.js';

/** Names that `layout.ts` gives a meaning of their own. */
const RESERVED = ['Bits', 'Call', 'Compact', 'Era', 'Error', 'Event', 'Option', 'Result', 'Vec'];

/** `{ name: Type, ... }`. */
export function record(fields: [name: string, type: string][]): string {
  const list = fields.map(([name, type]) => `${name}: ${type}`).join(', ');
  return list ? `{ ${list} }` : '()';
}

/**
 * Structs and enums get a label and a definition in `definitions`, which is what lets a type hold
 * itself. Labels are for readers only: a comparison looks through them.
 */
export class TypeTable {
  private readonly labels = new Map<number, string>();
  private readonly taken = new Set(RESERVED);
  private readonly defined = new Map<string, Facts>();
  private readonly unwrapping = new Set<number>();
  /** Tells apart two types of one name: the pallet or the API that is being described. */
  scope = '';

  constructor(private readonly lookup: PortableRegistry) {}

  /** The `type` and `enum` facts behind all the labels so far, in alphabetical order. */
  get definitions(): Facts {
    return Object.assign({}, ...[...this.defined.keys()].sort().map((it) => this.defined.get(it)));
  }

  /** Gives a type a label whose definition the caller writes. */
  reserve(id: SiLookupTypeId, label: string): void {
    this.labels.set(id.toNumber(), label);
  }

  /** A fact for each variant of an enum: its index, then its fields. */
  variants(prefix: string, id: SiLookupTypeId): Facts {
    const variants = [...this.lookup.getSiType(id).def.asVariant.variants];
    variants.sort((a, b) => a.index.cmp(b.index));
    return Object.fromEntries(
      variants.map(({ name, index, fields }) => [
        `${prefix}.${name}`,
        fields.length ? `${index} ${this.fields(fields)}` : `${index}`,
      ]),
    );
  }

  /** The type as an expression, such as `Vec<(AccountId32, u32)>`. */
  text(id: SiLookupTypeId): string {
    const type = this.lookup.getSiType(id);
    const { def } = type;
    const label = this.labels.get(id.toNumber());
    if (label) return label;
    switch (def.type) {
      case 'Primitive':
        return def.asPrimitive.type.toLowerCase();
      case 'Compact':
        return `Compact<${this.text(def.asCompact.type)}>`;
      case 'Sequence':
        return `Vec<${this.text(def.asSequence.type)}>`;
      case 'Array':
        return `[${this.text(def.asArray.type)}; ${def.asArray.len}]`;
      case 'Tuple':
        return `(${def.asTuple.map((it) => this.text(it)).join(', ')})`;
      case 'BitSequence': {
        const { bitStoreType, bitOrderType } = def.asBitSequence;
        const order = this.lookup.getSiType(bitOrderType).path.at(-1);
        return `Bits<${this.text(bitStoreType)}, ${order?.toString().toLowerCase()}>`;
      }
      case 'Composite':
        return this.struct(id, type);
      case 'Variant':
        return (
          this.wellKnownEnum(def.asVariant.variants) ??
          this.define(id, type, (name) => this.variants(`enum ${name}`, id))
        );
      default:
        throw new Error(`The metadata has a type of the unknown kind ${def.type}.`);
    }
  }

  /** Whether the type takes no bytes. */
  isEmpty(id: SiLookupTypeId): boolean {
    const { def } = this.lookup.getSiType(id);
    if (def.isTuple) return def.asTuple.every((it) => this.isEmpty(it));
    return def.isComposite && def.asComposite.fields.every((it) => this.isEmpty(it.type));
  }

  private fields(fields: SiField[]): string {
    return fields.some(({ name }) => name.isSome)
      ? record(fields.map(({ name, type }) => [name.toString(), this.text(type)]))
      : `(${fields.map(({ type }) => this.text(type)).join(', ')})`;
  }

  private struct(id: SiLookupTypeId, type: SiType): string {
    const { fields } = type.def.asComposite;
    if (fields.length === 0) return '()';
    const isWrapper = fields.length === 1 && fields[0].name.isNone;
    const body = (): string => (isWrapper ? this.text(fields[0].type) : this.fields(fields));
    // A label would say nothing of what a generic wrapper such as `BoundedVec` holds.
    if (isWrapper && type.params.length > 0 && !this.unwrapping.has(id.toNumber())) {
      this.unwrapping.add(id.toNumber());
      const inner = body();
      this.unwrapping.delete(id.toNumber());
      return inner;
    }
    return this.define(id, type, (name) => ({ [`type ${name}`]: body() }));
  }

  private wellKnownEnum(variants: SiVariant[]): string | undefined {
    const outline = variants.map(({ index, name, fields }) => `${index}${name}${fields.length}`);
    const held = (at: number): string => this.text(variants[at].fields[0].type);
    if (outline.join() === '0None0,1Some1') return `Option<${held(1)}>`;
    if (outline.join() === '0Ok1,1Err1') return `Result<${held(0)}, ${held(1)}>`;
    const isEra = outline.every((it, at) => it === (at ? `${at}Mortal${at}1` : '0Immortal0'));
    return outline.length === 256 && isEra ? 'Era' : undefined;
  }

  private define(id: SiLookupTypeId, type: SiType, facts: (label: string) => Facts): string {
    const name = (type.path.at(-1)?.toString() ?? 'Type').replace(/^./, (it) => it.toUpperCase());
    let label = this.taken.has(name) ? this.scope + name : name;
    for (let n = 2; this.taken.has(label); n++) label = `${this.scope}${name}${n}`;
    this.taken.add(label);
    this.reserve(id, label);
    this.defined.set(label, facts(label));
    return label;
  }
}
