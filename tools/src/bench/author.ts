/** Times a node that builds a full block with thousands more waiting, against one with none. */
import type { HexString } from '@polkadot/util/types';
import { withCleanup } from '../stage/programs.js';
import { type Finding, printFindings, say } from './report.js';
import { accounts, signerFor } from './signer.js';
import {
  administer,
  admit,
  buildTime,
  createGroup,
  land,
  spaceOf,
  type Stage,
  startStage,
} from './stage.js';
import { count, median, sum } from './stats.js';

const TARGET = 1.5;
const WAITING = 5000;
const ROUNDS = 4;

/** Each has two transactions in a backlog, so nearly every one that waits is first in its line. */
const MEMBERS = 5500;

/** A little less than a block holds, so that none of these waits. */
const ALONE = 700;

/** What is sent at once. More would pass the node's limit for one connection. */
const BATCH = 500;

async function measure(stage: Stage): Promise<Finding> {
  const { api, wire, head } = stage;
  const [crowd, few, remark] = [accounts(MEMBERS), accounts(ALONE), api.tx.system.remark('')];
  const group = { places: MEMBERS + ALONE, transactions: 2 * ROUNDS, window: { Sliding: 10_000 } };
  say(`Admitting ${count(MEMBERS + ALONE)} members`);
  await administer(api, [
    createGroup(api, 'crowd', { ...group, each: await spaceOf(api, remark) }),
    ...admit(api, 'crowd', [...crowd, ...few]),
  ]);
  const [sign, call] = [await signerFor(api), remark.method.toU8a()];

  const taken: { empty: number; lone: number[]; full: [block: number, size: number][] }[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    say(`Round ${round + 1} of ${ROUNDS}`);
    const light = few.map((member) => sign(member, round, call));
    const backlog: HexString[] = [2 * round, 2 * round + 1].flatMap((nonce) =>
      crowd.map((member) => sign(member, nonce, call)),
    );
    await head.reach(head.number + 2);
    const empty = head.number;
    const lone = await land(stage, light);

    const first = head.number + 1;
    for (let at = 0; at < backlog.length; at += BATCH) {
      await Promise.all(backlog.slice(at, at + BATCH).map((it) => wire.submitOk(it)));
    }
    // The next block may have begun while the node was still validating.
    const quiet = head.number + 2;
    const full: [number, number][] = [];
    for (let block = first, left = backlog.length; left > 0; block++) {
      if (block > first + 60) throw new Error(`${left} transactions never reached a block`);
      await head.reach(block);
      const landed = (await wire.body(block)).length - 1;
      left -= landed;
      if (block >= quiet && left >= WAITING) full.push([block, landed]);
    }
    if (full.length === 0) throw new Error('The backlog drained while it was being sent');
    taken.push({ empty, lone, full });
  }

  // The node's log comes a moment after its block, so the times are read only now.
  const rounds = taken.map(({ empty, lone, full }) => {
    const millis = (block: number): number => buildTime(stage, block) - buildTime(stage, empty);
    const crowded = full.map(([block, size]) => millis(block) / size);
    return { alone: sum(lone.map(millis)) / ALONE, crowded };
  });

  const ratios = rounds.map(({ alone, crowded }) => median(crowded) / alone);
  const micros = (times: number[]): string => (1000 * median(times)).toFixed(0);
  const [least, most] = [Math.min(...ratios), Math.max(...ratios)].map((it) => it.toFixed(2));
  const times = `${micros(rounds.flatMap((it) => it.crowded))} against ${micros(rounds.map((it) => it.alone))} µs`;
  return {
    what: `A full block with ${count(WAITING)} more waiting, against none: ≤ ${TARGET}`,
    figure: `${median(ratios).toFixed(2)} (${least} to ${most}); ${times} a transaction`,
    held: median(ratios) <= TARGET,
  };
}

/** Runs the benchmark, prints it, and says whether it met its target. */
export function benchAuthor(): Promise<boolean> {
  return withCleanup(async (own) => {
    const stage = await startStage(own, undefined, ['--pool-limit', `${3 * MEMBERS}`]);
    return printFindings('Target', [await measure(stage)]);
  });
}
