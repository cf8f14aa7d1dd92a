/** Compares type expressions by what they encode and how their fields are named. */
import type { Facts } from './facts.js';

/** One level of an expression: `Vec<u8>` has the form `Vec<>` and the part `u8`. */
interface Level {
  form: string;
  parts: { name?: string; type: string }[];
}

/** Splits at the commas that no bracket holds. */
function split(list: string): string[] {
  const items = [''];
  let depth = 0;
  for (const letter of list) {
    if ('<([{'.includes(letter)) depth++;
    if ('>)]}'.includes(letter)) depth--;
    if (letter === ',' && depth === 0) items.push('');
    else items[items.length - 1] += letter;
  }
  return items.map((item) => item.trim()).filter(Boolean);
}

function level(type: string): Level {
  const array = /^\[(.+); (\d+)\]$/.exec(type);
  if (array) return { form: `[${array[2]}]`, parts: [{ type: array[1] }] };
  const [, head, open, list] = /^(\w*)([<({])(.*)[>)}]$/.exec(type) ?? [];
  if (!open) return { form: type, parts: [] };
  const parts = split(list).map((item) => {
    const [, name, fieldType] = /^([\w#]+): (.+)$/.exec(item) ?? [];
    return name ? { name, type: fieldType } : { type: item };
  });
  return { form: head + open, parts };
}

/** `Call<Sudo>` is the enum of the `call Sudo.*` facts. */
const OF_PALLET = /^(Call|Event|Error)<(\w+)>$/;

/** What the labels in one interface stand for. */
export class Types {
  private readonly enums = new Map<string, Facts>();

  constructor(private readonly facts: Facts) {
    for (const [name, value] of Object.entries(facts)) {
      const [, owner, variant] = /^((?:enum|call|event|error) \w+)\.(.+)$/.exec(name) ?? [];
      if (owner) this.enums.set(owner, { ...this.enums.get(owner), [variant]: value });
    }
  }

  /** The expression behind a struct's label. Anything else stands for itself. */
  resolve(type: string): string {
    const definition = this.facts[`type ${type}`];
    return definition ? this.resolve(definition) : type;
  }

  /** The variants of an enum, or nothing if this resolved type is no enum. */
  variants(type: string): Facts | undefined {
    const [, kind, pallet] = OF_PALLET.exec(type) ?? [];
    if (kind) return this.enums.get(`${kind.toLowerCase()} ${pallet}`) ?? {};
    const isLabel = /^[A-Z]\w*$/.test(type) && type !== 'Era';
    return isLabel ? (this.enums.get(`enum ${type}`) ?? {}) : undefined;
  }
}

/** Walks the old and the new type of one item side by side. */
export class Comparison {
  /** Each difference that old data or an old program would trip over. */
  readonly breaks: string[] = [];
  /** The new variants that were met, as `Label.Variant`. */
  readonly newVariants: string[] = [];
  private readonly seen = new Set<string>();

  constructor(
    private readonly before: Types,
    private readonly after: Types,
  ) {}

  /** Compares two expressions. `path` leads from the item to them. */
  types(oldText: string, newText: string, path: string[] = []): this {
    const [was, is] = [this.before.resolve(oldText), this.after.resolve(newText)];
    // A pallet's calls, events and errors are items, and are compared once, as such.
    if (was === is && OF_PALLET.test(was)) return this;
    // A pair that is met again has been judged, or is being judged further up: recursion ends.
    if (this.seen.has(`${was}|${is}`)) return this;
    this.seen.add(`${was}|${is}`);

    const [oldVariants, newVariants] = [this.before.variants(was), this.after.variants(is)];
    if (oldVariants && newVariants) return this.enums(oldVariants, newVariants, is, path);
    const [a, b] = [level(was), level(is)];
    const outline = ({ form, parts }: Level): string => form + parts.map((it) => `${it.name},`);
    if (outline(a) === outline(b)) {
      for (const [at, { name, type }] of a.parts.entries()) {
        const step = name ?? (a.parts.length > 1 ? `${at}` : undefined);
        this.types(type, b.parts[at].type, step ? [...path, step] : path);
      }
      return this;
    }
    if (a.form !== '{' || b.form !== '{') return this.report(path, `${was} became ${is}`);
    const names = ({ parts }: Level): string => parts.map(({ name }) => name).join(', ');
    return this.report(path, `the fields (${names(a)}) became (${names(b)})`);
  }

  /** Compares two values of a variant's fact: an index, then any fields. */
  variant(was: string, is: string, path: string[] = []): this {
    const [[oldIndex, oldFields], [newIndex, newFields]] = [was, is].map((value) => {
      const [index, ...fields] = value.split(' ');
      return [index, fields.join(' ') || '()'];
    });
    if (oldIndex !== newIndex) this.report(path, `the index ${oldIndex} became ${newIndex}`);
    return this.types(oldFields, newFields, path);
  }

  private enums(was: Facts, is: Facts, label: string, path: string[]): this {
    for (const [name, value] of Object.entries(was)) {
      if (name in is) this.variant(value, is[name], [...path, name]);
      else this.report(path, `the variant ${name} is gone`);
    }
    const added = Object.keys(is).filter((name) => !(name in was));
    this.newVariants.push(...added.map((name) => `${label}.${name}`));
    return this;
  }

  private report(path: string[], what: string): this {
    this.breaks.push(path.length ? `in ${path.join('.')}, ${what}` : what);
    return this;
  }
}
