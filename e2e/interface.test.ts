/** Holds the built programs to the snapshot in `interface/`. */
import assert from 'node:assert/strict';
import { before, describe, it } from 'node:test';
import { observe, type Observed } from 'tollfree-tools/interface/observe';
import { compare, PART_NAMES } from 'tollfree-tools/interface/snapshot';

describe('the built programs', () => {
  let observed: Observed;

  before(async () => {
    observed = await observe();
  });

  for (const part of PART_NAMES) {
    it(`keep all that interface/${part}.txt records`, (test) => {
      const { breaks, additions } = compare(observed.built, [part]);
      for (const it of additions) test.diagnostic(`Run scripts/interface to record this: ${it}`);
      assert.deepEqual(breaks, []);
    });
  }

  it('show the type of every JSON field of every command', () => {
    assert.deepEqual(observed.blindSpots, []);
  });
});
