/** Today's roles on the first release's runtime, and then that release's roles on today's. */
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import type { ApiPromise } from '@polkadot/api';
import { u8aToHex } from '@polkadot/util';
import {
  attend,
  connect,
  issueReceipt,
  key,
  openChecks,
  seatsOf,
  sendOk,
  until,
  untilVerdict,
} from 'tollfree';
import { Release } from 'tollfree-tools/release/folder';
import { actor } from 'tollfree-tools/stage/programs';
import { VOTERS } from 'tollfree-tools/stage/setup';
import { CHEATS } from './support/cheats.js';
import { assertKept, assertRefused, Court } from './support/court.js';
import { withTypesOf } from './support/released-api.js';
import { chunked, file, inTurn, notFound } from './support/replies.js';
import { pastBlocks, pastEvents } from './support/reputation.js';
import { CURRENT } from './support/upgrades.js';

const BODY = randomBytes(5000);

describe('a chain of the first release', () => {
  const court = new Court();

  before(() => {
    const chain = new Release(1).writeChainSpec(join(court.folder, 'released.json'));
    return court.open({ chain, parties: 8, parameters: { maxChecksPerClient: 1 } });
  });

  after(() => court.close());

  describe("with today's programs", { concurrency: true }, () => {
    it('convicts over a file that stood still', async () => {
      const [party, url] = [court.party(), court.origin.serve('/still', file(BODY))];
      const outcome = await party.check(url, [await party.cheating(CHEATS.changing)]);
      assertRefused(outcome, [12, 'tampered', 'tampered']);
    });

    it('confirms a true receipt despite a sign of change', async () => {
      const [party, url] = [court.party(), court.origin.serve('/same', chunked(BODY))];
      assertKept(await party.check(url, [await party.honest()]), 'passed', BODY);
    });

    it('convicts nobody on a sign of change, because the witnesses abstain', async () => {
      const party = court.party();
      const url = court.origin.serve('/changed', inTurn(chunked(BODY), chunked(randomBytes(5000))));
      const { verdict, receipts, stderr } = await party.check(url, [await party.honest()]);
      assert.equal(verdict, 'inconclusive', stderr);
      for (const { event, disputed } of await court.answers(receipts[0].check)) {
        assert.deepEqual([event, disputed], ['abstained', false]);
      }
    });

    it('has no disputes and no queue, so witnesses abstain and fetch waits for room', async () => {
      const [party, url] = [court.party(), court.origin.serve('/missing', notFound)];
      const agent = await party.inventing(BODY);
      const outcomes = await Promise.all([1, 2].map(() => party.check(url, [agent])));
      for (const outcome of outcomes) {
        assertKept(outcome, 'inconclusive', BODY);
        const [{ queued, check }] = outcome.receipts;
        assert.equal(queued, false);
        for (const { event, cause, disputed } of await court.answers(check)) {
          assert.deepEqual([event, cause, disputed], ['abstained', 'status', false]);
        }
      }
      const client = party.client.address;
      const [, second] = await pastBlocks(court.api, 'CheckOpened', { client });
      assert.ok(second >= (await pastBlocks(court.api, 'VerdictReached', { client }))[0]);
    });

    it('has its client refuse a body longer than its range', async () => {
      const [party, url] = [court.party(), court.origin.serve('/range', file(BODY))];
      const outcome = await party.fetch(url, [await party.inventing(BODY)], '--range', '0-99');
      assertRefused(outcome, [12, 'overlong', null]);
    });

    it('has no directory, and the commands that need one say so', async () => {
      const tunnel = 'agent --tunnel 127.0.0.1:0 --allow-private';
      for (const line of ['exits', 'relay list', 'proxy --listen 127.0.0.1:0', tunnel]) {
        const { code, stderr } = await actor(court.node, '//Agent1').run(...line.split(' '));
        assert.equal(code, 4, stderr);
        assert.match(stderr, /no directory of exits and relays.*upgrade/);
      }
    });

    it('has no sponsors, and the commands that need them say so', async () => {
      const lines = [
        'plan list',
        'sponsor create chess --plan basic --places 1',
        'sponsor list',
        'invite create --group students',
        'join --invite tf-000102030405060708090a0b0c0d0e0f6368657373ca18',
      ];
      for (const line of lines) {
        const { code, stderr } = await actor(court.node, '//Bob').run(...line.split(' '));
        assert.equal(code, 4, stderr);
        assert.match(stderr, /no sponsors and no invitations.*upgrade/);
      }
    });
  });

  describe('once upgraded, with two voters of that release', { concurrency: true }, () => {
    /** Without these there is no quorum. The other two programs run on through the upgrade. */
    const veterans = VOTERS.slice(2);
    let released: ApiPromise;

    before(async () => {
      const { api, node } = court;
      const old = await connect(node.url);
      await Promise.all([old.disconnect(), ...court.voters.splice(2).map((it) => it.stop())]);
      const upgrade = api.tx.system.setCode(u8aToHex(readFileSync(CURRENT)));
      await sendOk(api, api.tx.sudo.sudo(upgrade), key('//Alice'));
      await until(api, 'the new runtime', () => api.runtimeVersion.specVersion.toNumber() > 1);
      // polkadot.js loses a chain's own runtime APIs when the runtime changes under it.
      await api.disconnect();
      court.api = await connect(node.url);
      released = withTypesOf(old, court.api);
    });

    it('takes the calls of a released client and witness, and answers in their types', async () => {
      const [honest, cheat] = [court.party(), court.party()];
      const request = { url: court.origin.serve('/released', file(BODY)), range: null };
      const bodies = [BODY, CHEATS.padding(BODY).sent];
      const opening = [honest, cheat].map(async ({ agent, client }, at) =>
        openChecks(released, client, [
          await issueReceipt(released, agent, client, request, bodies[at]),
        ]),
      );
      const checks = (await Promise.all(opening)).flat();
      const { reputationApi } = released.call;
      await until(
        released,
        'the seats',
        async () => (await seatsOf(released, key(veterans[0]).address)).length > 0,
      );
      await Promise.all([reputationApi.check(checks[0]), reputationApi.parameters()]);

      const [verdicts] = await Promise.all([
        Promise.all(checks.map((check) => untilVerdict(court.api, check))),
        ...veterans.map((it) => attend(released, key(it), checks, () => Promise.resolve(BODY))),
      ]);
      assert.deepEqual(
        verdicts.map(({ verdict }) => verdict),
        ['Passed', 'Tampered'],
      );
      const credited = await pastEvents(court.api, 'WitnessCredited', { check: checks[0] });
      assert.equal(credited.length, VOTERS.length);
      await Promise.all([honest, cheat].map(({ agent }) => reputationApi.standing(agent.address)));
    });

    it('has the witnesses that ran through the upgrade dispute', async () => {
      const { agent, client } = court.party();
      const request = { url: court.origin.serve('/gone', notFound), range: null };
      const receipt = await issueReceipt(court.api, agent, client, request, BODY);
      const [check] = await openChecks(court.api, client, [receipt]);
      for (const { event, disputed } of await court.answers(check)) {
        assert.deepEqual([event, disputed], ['abstained', true]);
      }
    });
  });
});
