/** The chain that each release wrote opens in today's node, and goes on under today's runtime. */
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { after, before, describe, it } from 'node:test';
import type { ApiPromise } from '@polkadot/api';
import {
  attend,
  connect,
  findEvent,
  key,
  liveLogin,
  logout,
  ranking,
  REASONS,
  REFUSAL,
  send,
  sendOk,
  solve,
  sudo,
  untilVerdict,
} from 'tollfree';
import { untilFinalBlock } from 'tollfree-tools/network/finality';
import { Release } from 'tollfree-tools/release/folder';
import { type Answers, ask, BODY, CAST } from 'tollfree-tools/release/scene';
import { binary, type DevNode, startNode } from 'tollfree-tools/stage/node';
import { actor } from 'tollfree-tools/stage/programs';
import { scratchFolder, VOTERS } from 'tollfree-tools/stage/setup';
import { standingOf } from './support/reputation.js';
import { CURRENT, NEXT, run, upgrader } from './support/upgrades.js';

/** Leaves out the block that was asked about, which moves on. */
const timeless = (answers: Answers) => ({
  ...answers,
  member: { ...(answers.member as object), block: 0 },
  offender: { ...(answers.offender as object), block: 0 },
});

it('the first release is saved', () => assert.equal(Release.all()[0].specVersion, 1));

for (const release of Release.all()) {
  describe(`the chain of release ${release.specVersion}`, () => {
    const saved = release.answers();
    const folder = scratchFolder();
    let node: DevNode, api: ApiPromise;

    const remark = (suri: string) => send(api, api.tx.system.remark('hello'), key(suri));
    const specVersion = () => api.runtimeVersion.specVersion.toNumber();

    before(async () => {
      node = await startNode({ basePath: release.unpackDatabase(scratchFolder()) });
      api = await connect(node.url);
    });

    after(async () => {
      await api?.disconnect();
      await node?.stop();
    });

    it("opens whole in today's node, which adds blocks and finalises them", async () => {
      assert.equal(specVersion(), release.specVersion);
      assert.deepEqual(timeless(await ask(api, saved.check)), timeless(saved));
      await untilFinalBlock(api, (await api.rpc.chain.getHeader()).number.toNumber() + 1);
    });

    it("answers today's command", async () => {
      const member = actor(node, CAST.member);
      const quota = await member.json<{ remaining: { transactions: number } }>('quota');
      assert.equal(quota.remaining.transactions, 1);
      const { entries } = await member.json<{ entries: { status: string }[] }>('ranking');
      assert.deepEqual(
        entries.map(({ status }) => status),
        ['vetted', 'caught'],
      );
    });

    it("passes the checks of today's migrations", async () => {
      const copied = await upgrader(node.url, folder)('--save-state', 'state.json');
      assert.equal(copied.code, 0, copied.stderr);
      const args = ['runtime', 'try', NEXT, '--chain', 'state.json'];
      const { code, stderr } = await run(binary('tollfree-node'), args, folder);
      assert.equal(code, 0, stderr);
    });

    it("upgrades to today's runtime, which gives the same answers", async () => {
      const { code, stderr } = await upgrader(node.url, folder)(CURRENT, '--suri', '//Alice');
      assert.equal(code, 0, stderr);
      // polkadot.js loses a chain's own runtime APIs when the runtime changes under it.
      await api.disconnect();
      api = await connect(node.url);
      assert.ok(specVersion() > release.specVersion);
      assert.deepEqual(timeless(await ask(api, saved.check)), timeless(saved));
    });

    describe('afterwards', { concurrency: true }, () => {
      it('the member has the rest of its quota, and no more', async () => {
        const last = await remark(CAST.member);
        assert.deepEqual([last.error, last.fee], [undefined, 0n]);
        assert.ok(findEvent((await remark(CAST.member)).events, 'feeWaiver.Suspended'));
      });

      it('the suspension holds', () =>
        assert.rejects(remark(CAST.offender), { code: REASONS.Suspended }));

      it('the login keeps a second one out, and can be ended', async () => {
        const visitor = key(CAST.visitor);
        const solution = await solve(api, 'Login', visitor.address);
        const second = api.tx.loginGate.login(randomBytes(32), solution);
        await assert.rejects(sendOk(api, second, visitor), { code: REFUSAL.LoginLive });
        assert.equal((await logout(api, visitor)).fee, 0n);
        assert.equal(await liveLogin(api, visitor.address), undefined);
      });

      it('the open check passes, and adds to the scores', async () => {
        const before = await ranking(api, 'Witness');
        const [{ verdict }] = await Promise.all([
          untilVerdict(api, saved.check),
          ...VOTERS.map((it) => attend(api, key(it), [saved.check], () => Promise.resolve(BODY))),
        ]);
        assert.equal(verdict, 'Passed');
        const now = new Map((await ranking(api, 'Witness')).map((it) => [it.account, it.score]));
        assert.equal(before.length, VOTERS.length);
        for (const { account, score } of before) assert.ok(score > 0 && now.get(account)! > score);
      });

      it('the caught agent stays caught until it is cleared', async () => {
        const { address } = key(CAST.caught);
        const last = (await ranking(api, 'Agent')).at(-1);
        assert.deepEqual(last, { account: address, score: 0, status: 'Caught' });
        await sudo(api, api.tx.reputation.clearAgent(address));
        assert.equal((await standingOf(api, CAST.caught)).agent?.status, 'Unvetted');
      });
    });
  });
}
