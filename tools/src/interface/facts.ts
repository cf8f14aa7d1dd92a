/** The form in which every part of the interface is described, stored and compared. */

/** Named facts, such as `pallet Sudo` = `20`. A name's first word says what kind of fact it is. */
export type Facts = Record<string, string>;

/** How an interface differs from an earlier one, a sentence each. */
export interface Changes {
  /** What stops a program that was written against the earlier one. */
  breaks: string[];
  /** What is new, and harms no such program. */
  additions: string[];
}

/** The first word of a fact's name. */
export function kindOf(name: string): string {
  return name.split(' ', 1)[0];
}

/** One `name = value` a line, under a comment. */
export function formatFacts(comment: string, facts: Facts): string {
  const lines = Object.entries(facts).map(([name, value]) => `${name} = ${value}`);
  return [`# ${comment}`, ...lines, ''].join('\n');
}

/** Reads what `formatFacts` wrote. `source` names the text in errors. */
export function parseFacts(text: string, source: string): Facts {
  const facts: Facts = {};
  for (const [at, line] of text.split(/\r?\n/).entries()) {
    if (line.trim() === '' || line.startsWith('#')) continue;
    const [, name, value] = /^(.+?) = (.+)$/.exec(line) ?? [];
    if (!name) throw new Error(`${source}, line ${at + 1}: expected "name = value".`);
    if (name in facts) throw new Error(`${source}, line ${at + 1}: "${name}" is there twice.`);
    facts[name] = value;
  }
  return facts;
}

/** A sentence for each fact that only `after` has. */
export function newFacts(before: Facts, after: Facts): string[] {
  return Object.keys(after)
    .filter((name) => !(name in before))
    .map((name) => `${name} is new`);
}
