/** A fork is retracted, on nodes with bans on. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { ApiPromise } from '@polkadot/api';
import { connect, key, status, until } from 'tollfree';
import { untilFinal } from 'tollfree-tools/network/finality';
import { primaries } from 'tollfree-tools/network/forks';
import { link, startValidator } from 'tollfree-tools/network/nodes';
import { withCleanup } from 'tollfree-tools/stage/programs';
import { scratchFolder } from 'tollfree-tools/stage/setup';

const SENT = 18;

test("all of a member's free transactions return from a retracted fork", () =>
  withCleanup(async (own) => {
    const [folder, options] = [scratchFolder(), { args: ['--force-authoring'] }];
    const names = ['alice', 'bob', 'charlie'] as const;
    const [alice, bob, charlie] = await Promise.all(
      names.map((name) => own(startValidator(name, folder, options))),
    );
    await link(bob, [charlie]);
    const [alone, others] = await Promise.all([alice, bob].map(({ url }) => connect(url)));
    await own({ stop: () => Promise.all([alone.disconnect(), others.disconnect()]) });

    // Genesis is the only block that both sides have.
    const member = key('//Witness1');
    const era = alone.createType('ExtrinsicEra', { current: 0, period: 1024 });
    const used = async (api: ApiPromise) =>
      100 - (await status(api, member.address)).remaining.transactions;
    const endings: string[] = [];
    for (let nonce = 0; nonce < SENT; nonce++) {
      const signing = { nonce, era, blockHash: alone.genesisHash };
      await alone.tx.system.remark('fork').signAndSend(member, signing, ({ status, isError }) => {
        if (isError || status.isFinalized) endings.push(status.type);
      });
      if (nonce % 6 === 5) await until(alone, 'six more', async () => (await used(alone)) > nonce);
    }

    await until(
      others,
      'the heavier fork',
      async () => (await primaries(others)) > (await primaries(alone)) + 1,
      200,
    );
    assert.equal(await used(others), 0);
    await link(alice, [bob, charlie]);
    await untilFinal(others, 'all to be final', async (state) => {
      const lost = endings.filter((ending) => ending !== 'Finalized');
      assert.equal(lost.length, 0, `the pool gave up on ${lost.length}: ${lost}`);
      return (await state.query.system.account(member.address)).nonce.eq(SENT);
    });
    await until(alone, 'every watcher to hear', () => endings.length === SENT, 30);
    assert.deepEqual(endings, Array(SENT).fill('Finalized'));
  }));
