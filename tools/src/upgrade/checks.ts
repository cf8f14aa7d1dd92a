/** The reasons not to send a runtime to a chain, each as a sentence. */
import { isDeepStrictEqual } from 'node:util';
import { type Candidate, offers, type Runtime, type Version } from './runtime.js';

/** The pallets that both runtimes have, with their storage versions where those differ. */
function storageChanges(running: Runtime, next: Runtime): [string, number, number][] {
  return Object.entries(running.storageVersions ?? {}).flatMap(([pallet, from]) => {
    const to = next.storageVersions?.[pallet] ?? from;
    return to === from ? [] : [[pallet, from, to] as [string, number, number]];
  });
}

/** The linker puts a label's APIs in an order of its own. */
function normalised(version: Version): Version {
  return { ...version, apis: [...version.apis].sort() };
}

/** What the chain would refuse, or would accept and not survive. */
export function obstacles(running: Runtime, next: Candidate): string[] {
  const [from, to] = [running.version, next.version];
  if (to.specName !== from.specName) {
    const [theirs, ours] = [to, from].map(({ specName }) => JSON.stringify(specName));
    return [`It is for another chain: its spec_name is ${theirs}, and this chain's is ${ours}.`];
  }
  if (to.specVersion <= from.specVersion) {
    return [
      `Its spec_version, ${to.specVersion}, is not higher than the chain's, ${from.specVersion}.`,
    ];
  }

  const found: string[] = [];
  if (offers(to, 'Benchmark')) {
    found.push('It was built with runtime-benchmarks, which turns checks off.');
  }
  if (!isDeepStrictEqual(normalised(to), normalised(next.reportedVersion))) {
    found.push('Its label and its code give different versions, so it was edited after its build.');
  }
  const neverLower = { transactionVersion: 'transaction_version', systemVersion: 'system_version' };
  for (const [field, name] of Object.entries(neverLower) as [keyof typeof neverLower, string][]) {
    if (to[field] < from[field]) {
      found.push(`It lowers the ${name} from ${from[field]} to ${to[field]}.`);
    }
  }
  const fixed = { slotMilliseconds: "a slot's milliseconds", epochSlots: "an epoch's slots" };
  for (const [field, name] of Object.entries(fixed) as [keyof typeof fixed, string][]) {
    if (next[field] !== running[field]) {
      const change = `from ${running[field] ?? 'none'} to ${next[field] ?? 'none'}`;
      found.push(`It changes ${name} ${change}, which would stop the chain.`);
    }
  }
  for (const [pallet, stored, expected] of storageChanges(running, next)) {
    if (expected < stored) {
      found.push(`It expects storage version ${expected} of ${pallet}; the chain has ${stored}.`);
    }
  }
  return found;
}

/** The migrations that must exist, which only a rehearsal can show. */
export function untried(running: Runtime, next: Runtime): string[] {
  return storageChanges(running, next)
    .filter(([, from, to]) => to > from)
    .map(
      ([pallet, from, to]) =>
        `${pallet} needs a migration from storage version ${from} to ${to}; show with --try that it has one.`,
    );
}

/** Why a rehearsal with the build `trial` would say nothing about `next`. */
export function mismatches(next: Runtime, trial: Runtime): string[] {
  const identity = ({ version, storageVersions }: Runtime): unknown => [
    { ...version, apis: [] },
    storageVersions,
  ];
  return isDeepStrictEqual(identity(next), identity(trial))
    ? []
    : ['The file after --try has other versions; build both from the same source.'];
}
