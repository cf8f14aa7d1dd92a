/** Tells a runtime's additions from its breaks. */
import { kindOf, newFacts, type Changes } from './facts.js';
import { Comparison, Types } from './layout.js';
import type { RuntimeInterface } from './runtime.js';

/** These facts define labels, and count only through the items that use them. */
const DEFINITIONS = ['type', 'enum'];
const VERSIONS = ['storage-version', 'api-version'];
const VARIANTS = ['call', 'event', 'error'];
const NUMBERS = ['pallet', 'format'];

/** All that differs between two runtimes. */
export function runtimeChanges(before: RuntimeInterface, after: RuntimeInterface): Changes {
  const [oldTypes, newTypes] = [new Types(before), new Types(after)];
  const breaks: string[] = [];
  const additions = new Set(
    newFacts(before, after).filter((sentence) => !DEFINITIONS.includes(kindOf(sentence))),
  );

  const differences = (kind: string, was: string, is: string | undefined): string[] => {
    if (is === undefined) return ['it is gone'];
    if (NUMBERS.includes(kind)) return was === is ? [] : [`${was} became ${is}`];
    const comparison = new Comparison(oldTypes, newTypes);
    if (VARIANTS.includes(kind)) comparison.variant(was, is);
    else comparison.types(was, is);
    for (const variant of comparison.newVariants) additions.add(`enum ${variant} is new`);
    return comparison.breaks;
  };

  for (const [name, was] of Object.entries(before)) {
    const [kind, is] = [kindOf(name), after[name]];
    if (DEFINITIONS.includes(kind)) continue;
    if (VERSIONS.includes(kind)) {
      if (Number(is) < Number(was)) breaks.push(`${name}: it fell from ${was} to ${is}`);
      if (Number(is) > Number(was)) additions.add(`${name} rose from ${was} to ${is}`);
      continue;
    }
    for (const difference of differences(kind, was, is)) {
      const version = name.replace(/^storage (\w+)\..*/, 'storage-version $1');
      if (kind !== 'storage') breaks.push(`${name}: ${difference}`);
      else if (Number(after[version]) > Number(before[version])) {
        additions.add(`${name}: ${difference}, under a higher storage version`);
      } else breaks.push(`${name}: ${difference}, without a higher storage version`);
    }
  }
  return { breaks, additions: [...additions] };
}

/** Why a program or a state that works with `before` would not work with `after`. */
export function runtimeBreaks(before: RuntimeInterface, after: RuntimeInterface): string[] {
  return runtimeChanges(before, after).breaks;
}
