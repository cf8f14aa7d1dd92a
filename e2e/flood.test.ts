import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { REASONS, REFUSAL } from 'tollfree';
import { plot } from 'tollfree-tools/bench/flood/plot';
import * as promises from 'tollfree-tools/bench/flood/promises';
import { readFlood } from 'tollfree-tools/bench/flood/record';
import { runFlood } from 'tollfree-tools/bench/flood/run';
import { startStage } from 'tollfree-tools/bench/stage';
import { withCleanup } from 'tollfree-tools/stage/programs';

// Long remarks fill the lane with few transactions, so that even a busy machine fills it. The flood
// goes on past its blocks until the check has its verdict.
const PLAN = { members: 24, strangers: 2, blocks: 10, remarkBytes: 64 * 1024, spare: 0 };

describe('a short flood of a node with bans on', () => {
  let flood;
  before(() =>
    withCleanup(async (own) => {
      const stage = await startStage(own);
      flood = await readFlood(stage, await runFlood(stage, PLAN, own, () => {}));
    }),
  );

  const holds = (promise) => (context) => {
    const { held, figure } = promise(flood);
    assert.ok(held, figure);
    context.diagnostic(figure);
  };

  test('the flooders fill the lane', () => assert.ok(promises.fullBlocks(flood).length > 0));
  test('half of them run out and offend, once each', holds(promises.halfOffended));

  test('the pool refuses excess, suspended members, strangers and bad puzzles', () => {
    const reasons = [...flood.reasons.keys()];
    const codes = [REASONS.QuotaUsedUp, REASONS.Suspended, REFUSAL.BadSolution];
    for (const reason of [...codes.map((code) => `Custom error: ${code}$`), 'Inability to pay']) {
      assert.ok(
        reasons.some((given) => new RegExp(reason).test(given)),
        `${reason} is not among: ${reasons.join('; ')}`,
      );
    }
  });

  test('junk takes no block space', holds(promises.junkStayedOut));
  test('the fee multiplier does not rise', holds(promises.feesStayLevel));
  test('free traffic never passes its share of a block', holds(promises.freeKeepsToItsShare));
  test('no account gets more than its quota', holds(promises.nobodyPassesQuota));
  test('a witnessed check passes, with no witness absent', holds(promises.checkIsJudged));

  test('every paid transaction and every honest member lands while the flood lasts', () => {
    for (const probes of [flood.paid, flood.honest]) {
      assert.ok(probes.length > 0);
      assert.deepEqual(
        probes.filter(({ landed }) => landed === undefined),
        [],
      );
    }
  });

  test('the same blocks break the promises under tighter limits', () => {
    const room = { ...flood.room, length: 0.9 * flood.room.length };
    assert.equal(promises.freeKeepsToItsShare({ ...flood, room }).held, false);
    const lower = ([who, quota]) => [who, { ...quota, transactions: quota.transactions - 1 }];
    const quotas = new Map([...flood.quotas].map(lower));
    assert.equal(promises.nobodyPassesQuota({ ...flood, quotas }).held, false);
  });

  test('the plot has a number in every coordinate', () => {
    const svg = plot(flood);
    assert.match(svg, /^<svg .*<circle .*<\/svg>\n$/s);
    assert.doesNotMatch(svg, /NaN|Infinity|undefined/);
  });
});
