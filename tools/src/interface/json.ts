/** Describes JSON output by samples of it, and tells its additions from its breaks. */
import { newFacts, type Changes, type Facts } from './facts.js';

/** What a field is where it does not apply. A sample may or may not show these. */
const GAPS = ['null', 'absent'];

const SEPARATOR = ' | ';

function typeOf(value: unknown): string {
  if (value === undefined) return 'absent';
  if (value === null) return 'null';
  if (Array.isArray(value)) return 'array';
  if (typeof value !== 'string') return typeof value;
  if (/^\d+$/.test(value)) return 'digits';
  if (/^0x[0-9a-f]*$/.test(value)) return 'hex';
  return /^[1-9A-HJ-NP-Za-km-z]{47,49}$/.test(value) ? 'address' : 'string';
}

function describeValues(prefix: string, path: string, values: unknown[]): Facts {
  const types = new Set(values.map(typeOf));
  // Free text may happen to look like anything.
  if (types.has('string')) ['digits', 'hex', 'address'].forEach((it) => types.delete(it));
  const gaps = GAPS.filter((gap) => types.delete(gap));
  const facts = { [`${prefix} ${path || '.'}`]: [...[...types].sort(), ...gaps].join(SEPARATOR) };

  const objects = values.filter((it) => typeOf(it) === 'object') as Record<string, unknown>[];
  for (const field of [...new Set(objects.flatMap(Object.keys))].sort()) {
    const held = objects.map((object) => object[field]);
    Object.assign(facts, describeValues(prefix, `${path}.${field}`, held));
  }
  const items = values.filter(Array.isArray).flat();
  return items.length ? { ...facts, ...describeValues(prefix, `${path}[]`, items) } : facts;
}

/** A `json` fact for every field in the values that each subject, such as `key new`, printed. */
export function describeJson(samples: Map<string, unknown[]>): Facts {
  const subjects = [...samples].sort(([a], [b]) => (a < b ? -1 : 1));
  const facts = subjects.map(([subject, values]) => describeValues(`json ${subject}`, '', values));
  return Object.assign({}, ...facts);
}

/** The fields whose type the samples do not show: those always null, and lists always empty. */
export function unknownTypes(facts: Facts): string[] {
  return Object.keys(facts).filter((name) => {
    const types = facts[name].split(SEPARATOR);
    const hasItems = `${name.replace(/\.$/, '')}[]` in facts;
    return types.every((it) => GAPS.includes(it)) || (types.includes('array') && !hasItems);
  });
}

/** All that differs between two descriptions. A field may stop being null, but not start. */
export function jsonChanges(before: Facts, after: Facts): Changes {
  const breaks: string[] = [];
  let gone: string | undefined;
  for (const [name, value] of Object.entries(before)) {
    if (!(name in after)) {
      // What a lost field held follows it, and needs no mention.
      if (gone && [`${gone}.`, `${gone}[`].some((it) => name.startsWith(it))) continue;
      breaks.push(`${name}: it is gone`);
      gone = name.replace(/ \.$/, ' ');
      continue;
    }
    const [was, is] = [value.split(SEPARATOR), after[name].split(SEPARATOR)];
    const gained = is.some((type) => !was.includes(type));
    const lost = was.some((type) => !is.includes(type) && !GAPS.includes(type));
    if (gained || lost) breaks.push(`${name}: ${value} became ${after[name]}`);
  }
  return { breaks, additions: newFacts(before, after) };
}
