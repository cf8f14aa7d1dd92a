/** Caution about resources that change takes nothing from the checks of those that do not. */
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { it } from 'node:test';
import { CHEATS } from '../support/cheats.js';
import { assertCommitted, assertKept, assertRefused, type Court } from '../support/court.js';
import { SERVERS, type Sites } from './sites.js';

const BODY = randomBytes(20_000);

export function staticFiles(court: Court, sites: () => Sites): void {
  for (const name of SERVERS) {
    it(`on ${name} passes when the agent is honest`, async () => {
      const [party, url] = [court.party(), sites()[name].put('/honest.bin', BODY)];
      const outcome = await party.check(url, [await party.honest()]);
      assertKept(outcome, 'passed', BODY);
      assert.equal((await party.standing())[0], 'Vetted');
      await assertCommitted(court, outcome, 'still');
      assert.deepEqual([outcome.receipts[0].sign, outcome.receipts[0].queued], [null, false]);
    });

    const lies = [
      ['one changed byte', '/page.html', CHEATS.changing],
      ['one added byte', '/file.bin', CHEATS.padding],
    ] as const;
    for (const [lie, path, cheat] of lies) {
      it(`on ${name} convicts for ${lie}`, async () => {
        const [party, url] = [court.party(), sites()[name].put(path, BODY)];
        const outcome = await party.check(url, [await party.cheating(cheat)]);
        assertRefused(outcome, [12, 'tampered', 'tampered']);
        assert.deepEqual(await party.standing(), ['Caught', 0]);
      });
    }
  }
}
