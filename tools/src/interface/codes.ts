/** Describes the pool's error codes and the command's exit codes. */
import { newFacts, type Changes, type Facts } from './facts.js';

/** The codes as `tollfree interface` prints them, from the enums that define them. */
export interface CodesModel {
  exit_codes: { kind: string; code: number }[];
  /** By pallet and cause, the pool's answer: `Custom(7)`, or a stock one such as `Payment`. */
  pool_codes: Record<string, Record<string, string>>;
}

/** A `pool` fact for each cause of a refusal, and an `exit` fact for each kind of error. */
export function describeCodes({ exit_codes, pool_codes }: CodesModel): Facts {
  const pool = Object.entries(pool_codes).flatMap(([pallet, causes]) =>
    Object.entries(causes).map(([cause, answer]) => [`pool ${pallet}.${cause}`, answer]),
  );
  const number = (answer: string): number => Number(/\d+/.exec(answer) ?? -1);
  pool.sort(([, a], [, b]) => number(a) - number(b));
  const exit = exit_codes.map(({ kind, code }) => [`exit ${kind}`, `${code}`]);
  return Object.fromEntries([...pool, ...exit]);
}

/** All that differs between two descriptions. A code keeps its meaning, and gets no second one. */
export function codeChanges(before: Facts, after: Facts): Changes {
  const breaks = Object.entries(before)
    .filter(([name, code]) => after[name] !== code)
    .map(
      ([name, code]) =>
        `${name}: ${name in after ? `${code} became ${after[name]}` : 'it is gone'}`,
    );
  for (const [name, code] of Object.entries(after).filter(([name]) => !(name in before))) {
    const owner = Object.keys(before).find((other) => before[other] === code);
    if (owner && /\d/.test(code)) breaks.push(`${name}: ${code} already stands for ${owner}`);
  }
  return { breaks, additions: newFacts(before, after) };
}
